#include "harness/rules/signal/port.h"

#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* How long a disabled port has to be watched to count as staying down. */
#define STAYS_DOWN_NS (50 * NS_PER_MS)

static struct sighting sighting_of(const struct world *world, const struct episode *episode,
				   int controller)
{
	struct span lost = episode->link_lost[controller];
	int64_t entry_ns = episode->has_pla ? episode->pla_asserted.last_ns : episode->edge.last_ns;
	/* A link takes a while to go down, which can be longer than a short EPF. */
	int64_t settled_ns = max_i64(episode_complete_ns(world, episode),
				     entry_ns + world->subject.bench.pls_entry_slack_ns);

	if (episode_holds(episode, lost))
		return (struct sighting){ VARIANT_DISABLED, controller, lost.last_ns };
	if (settled_ns < min_i64(episode->until_ns, lost.first_ns))
		return (struct sighting){ VARIANT_ENABLED, controller, settled_ns };
	return (struct sighting){ VARIANT_UNKNOWN, controller, 0 };
}

static const char *variant_text(enum variant variant)
{
	return variant == VARIANT_ENABLED ? "enabled" : "disabled";
}

static void note_sighting(struct finding *finding, const struct world *world,
			  const struct sighting *sighting)
{
	finding_note(finding, sighting->at_ns, "%s%s",
		     sighting->variant == VARIANT_ENABLED ? "EPF complete, and CSTS still readable"
							  : "CSTS read all ones after PLN#",
		     controller_phrase(world, sighting->controller).text);
}

static void note_all(struct finding *finding, const struct world *world,
		     const struct episode *episode, const struct sighting *sighting)
{
	note_sighting(finding, world, sighting);
	note_episode(finding, world, episode, min_i64(finding->when.last_ns, episode->until_ns));
}

static void judge_one_variant(const struct scene *scene, struct sighting *first,
			      const struct episode *episode, const struct sighting *sighting)
{
	const struct rule *rule = signal_rule(EPF_ONE_VARIANT);
	const struct world *world = scene->world;
	struct finding *finding;

	if (first->variant == VARIANT_UNKNOWN) {
		*first = *sighting;
		return;
	}
	if (first->variant == sighting->variant) {
		record_check(scene, rule);
		return;
	}
	finding = record_failure(scene, rule, "both-variants", span_at(sighting->at_ns),
				 "EPF left the port %s%s, after it had left it %s%s; a domain "
				 "shall implement one variant only.",
				 variant_text(sighting->variant),
				 controller_phrase(world, sighting->controller).text,
				 variant_text(first->variant),
				 controller_phrase(world, first->controller).text);
	note_sighting(finding, world, first);
	note_all(finding, world, episode, sighting);
}

static void judge_declared(const struct scene *scene, const struct episode *episode,
			   const struct sighting *sighting)
{
	enum declared declared = scene->world->subject.bench.declares.epf_port_enabled;
	enum variant expected = declared == DECLARED_YES ? VARIANT_ENABLED : VARIANT_DISABLED;

	if (declared == UNDECLARED)
		return;
	if (sighting->variant == expected)
		record_check(scene, signal_rule(EPF_PORT));
	else
		note_all(
			record_failure(scene, signal_rule(EPF_PORT), "other-variant",
				       span_at(sighting->at_ns),
				       "EPF left the port %s%s; the bench declares `epf_port: %s`.",
				       variant_text(sighting->variant),
				       controller_phrase(scene->world, sighting->controller).text,
				       variant_text(expected)),
			scene->world, episode, sighting);
}

static void judge_stays_down(const struct scene *scene, const struct episode *episode,
			     const struct sighting *sighting)
{
	struct span back = episode->link_back[sighting->controller];
	int64_t down_ns = max_i64(episode_complete_ns(scene->world, episode), sighting->at_ns);
	struct finding *finding;

	if (!episode_holds(episode, back)) {
		if (min_i64(episode->until_ns, back.first_ns) - down_ns >= STAYS_DOWN_NS)
			record_check(scene, signal_rule(EPF_PORT));
		return;
	}
	finding = record_failure(scene, signal_rule(EPF_PORT), "came-back", back,
				 "The port that EPF had disabled%s came back with no reset or "
				 "power cycle; it shall stay disabled.",
				 controller_phrase(scene->world, sighting->controller).text);
	finding_note(finding, back.last_ns, "CSTS readable again");
	note_all(finding, scene->world, episode, sighting);
}

static void judge_obedience(const struct scene *scene, const struct episode *episode)
{
	const struct world *world = scene->world;
	int controller = episode->ended_controller;
	const struct identity *identity = &world->subject.identities[controller];
	bool reset = episode->ending == ENDING_CONTROLLER_RESET;
	int64_t limit_ns = reset ? identity_ready_limit_ns(identity, 0) : identity->give_up_ns;
	int64_t until_ns = min_i64(episode->awaited_ns, episode->obeyed.first_ns);
	struct finding *finding;

	if ((!reset && episode->ending != ENDING_CONTROLLER_SHUTDOWN) ||
	    episode_entered_ns(world, episode) == NEVER_NS ||
	    episode->link_lost[controller].last_ns <= until_ns)
		return;
	if (limit_ns <= 0 || until_ns - episode->ended.last_ns <= limit_ns) {
		if (episode->obeyed.last_ns <= episode->awaited_ns)
			record_episode_check(scene, signal_rule(EPF_PORT), episode);
		return;
	}
	finding = record_failure(
		scene, signal_rule(EPF_PORT), reset ? "reset-ignored" : "shutdown-ignored",
		span_at(until_ns),
		"The port stayed enabled%s, yet %s after %s; an enabled port shall process it.",
		controller_phrase(world, controller).text,
		reset ? "RDY had not cleared" : "SHST was still 00b", duration_text(limit_ns).text);
	finding_note(finding, episode->ended.last_ns, "%s", reset ? "CC.EN cleared" : "CC.SHN set");
	note_episode(finding, world, episode, episode->until_ns);
}

void judge_port(const struct scene *scene, struct sighting *first, const struct episode *episode)
{
	for (int i = 0; i < world_controllers(scene->world); i++) {
		struct sighting sighting = sighting_of(scene->world, episode, i);

		if (sighting.variant == VARIANT_UNKNOWN) {
			record_incomplete(scene, signal_rule(EPF_PORT), episode);
			record_incomplete(scene, signal_rule(EPF_ONE_VARIANT), episode);
			continue;
		}
		judge_declared(scene, episode, &sighting);
		judge_one_variant(scene, first, episode, &sighting);
		if (sighting.variant == VARIANT_DISABLED) {
			judge_stays_down(scene, episode, &sighting);
		} else {
			record_if_assumed(scene, signal_rule(EPF_PORT), episode);
			record_if_assumed(scene, signal_rule(EPF_ONE_VARIANT), episode);
		}
	}
	judge_obedience(scene, episode);
}
