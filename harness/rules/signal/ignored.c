/* PLN# where it has to change nothing. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"

static const char *situation_of(const struct episode *episode)
{
	if (episode->kind == EPISODE_MODE_OFF)
		return "with Power Loss Signaling off";
	return episode->kind == EPISODE_IN_RESET ? "during a reset" : "while SHST was not 00b";
}

static struct finding *record_effect(const struct scene *scene, const struct episode *episode,
				     const char *kind, struct span when, const char *effect)
{
	struct finding *finding =
		record_failure(scene, signal_rule(PLS_IGNORED), kind, when,
			       "PLN# was asserted %s, and %s; it shall be ignored.",
			       situation_of(episode), effect);

	note_episode(finding, scene->world, episode, when.last_ns);
	return finding;
}

/* A pulse that the drive had time to see end may not be kept and acted on after a reset. */
static bool pla_answered(const struct world *world, const struct episode *episode)
{
	int64_t over_ns = episode->released.last_ns + world->subject.bench.pls_entry_slack_ns;

	if (episode->kind != EPISODE_MODE_OFF && over_ns <= episode->until_ns)
		return episode->pla_asserted.last_ns < episode->cut_ns;
	return episode_holds(episode, episode->pla_asserted);
}

static bool served_after(const struct episode *episode, int64_t moment_ns)
{
	FOR_EACH_WITNESS(command, episode->commands) {
		if (command->submitted.first_ns >= moment_ns &&
		    episode_holds(episode, command->completed))
			return true;
	}
	return false;
}

static void record_no_effect(const struct scene *scene, const struct episode *episode)
{
	const struct rule *rule = signal_rule(PLS_IGNORED);
	int64_t noticed_ns = episode_noticed_ns(scene->world, episode);

	if (noticed_ns > episode->until_ns)
		return;
	if (episode->has_pla || served_after(episode, noticed_ns)) {
		record_check(scene, rule);
	} else if (episode->kind == EPISODE_IN_SHUTDOWN) {
		record_check(scene, rule);
		record_assumption(scene, rule,
				  "without PLA#, only a dropped link could have shown an effect "
				  "during shutdown, and nothing during a reset");
	} else if (episode->kind == EPISODE_IN_RESET) {
		record_miss(scene, rule, "without PLA#, nothing shows an effect during a reset");
	}
}

void judge_ignored(const struct scene *scene, const struct episode *episode)
{
	const struct world *world = scene->world;
	int lost = episode_first_link_lost(episode);
	const struct witness *stalled =
		episode->all_running ? episode_stalled_command(episode, episode->edge.last_ns, 0)
				     : NULL;

	if (pla_answered(world, episode))
		record_effect(scene, episode, "pla-asserted", episode->pla_asserted,
			      "PLA# asserted");
	else if (lost >= 0)
		note_link_lost(record_effect(scene, episode, "link-dropped",
					     episode->link_lost[lost], "the link dropped"),
			       world, episode, lost);
	else if (stalled)
		note_witness(record_effect(scene, episode, "commands-stalled",
					   span_at(episode_silent_ns(episode, stalled)),
					   "commands were no longer served"),
			     world, stalled);
	else
		record_no_effect(scene, episode);
}
