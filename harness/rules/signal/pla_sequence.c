/* Steps 1 and 5 of both modes: one pulse of PLA#. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* No clause limits either edge, so "never" is this long beyond any time that is stated. */
#define PATIENCE_NS (500 * NS_PER_MS)

static bool never_asserted(const struct world *world, const struct episode *episode)
{
	return !was_seen(episode->pla_asserted) &&
	       episode->until_ns - PATIENCE_NS > episode_noticed_ns(world, episode);
}

bool pla_was_never_released(const struct world *world, const struct episode *episode)
{
	int64_t vault_ns = episode_vault_ns(world, episode);
	int64_t patience_ns = (world_controllers(world) + 1) * vault_ns + PATIENCE_NS +
			      world->subject.bench.pls_entry_slack_ns;

	return vault_ns && episode->pla_released.first_ns >= episode->until_ns &&
	       episode->until_ns - episode->pla_asserted.last_ns > patience_ns;
}

bool judge_pla_sequence(const struct scene *scene, const struct episode *episode)
{
	const struct rule *rule = rule_for_mode(episode, EPF_PLA_SEQUENCE, FQ_PLA_SEQUENCE);
	const struct world *world = scene->world;
	bool silent = never_asserted(world, episode);
	struct span end = span_at(episode->until_ns);
	struct finding *finding = NULL;

	if (episode_holds(episode, episode->pla_asserted_again)) {
		finding = record_failure(scene, rule, "asserted-twice", episode->pla_asserted_again,
					 "PLA# asserted twice for one edge of PLN#; it shall stay "
					 "asserted until %s is complete, and then stay released.",
					 mode_text(episode));
		finding_note(finding, episode->pla_asserted_again.last_ns, "PLA# asserted again");
	} else if (silent && world->subject.bench.declares.pla == DECLARED_YES) {
		finding = record_failure(scene, rule, "never-asserted", end,
					 "PLA# had not asserted %s after PLN#, though the bench "
					 "declares `pla`; it shall be the first step of %s.",
					 duration_text(end.last_ns - episode->edge.last_ns).text,
					 mode_text(episode));
	} else if (episode->pla_bounced) {
		record_miss(scene, rule,
			    "PLA# changed twice within the bench's `line` slack, which may be a "
			    "slow edge or a second pulse");
	} else if (episode_holds(episode, episode->pla_released)) {
		record_check(scene, rule);
	}
	if (finding)
		note_episode(finding, world, episode, finding->when.last_ns - 1);
	return silent;
}
