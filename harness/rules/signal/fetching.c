/* Step 2 of both modes: no more commands are fetched. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* Step 2 has no deadline, but this long after step 1 it is worth a warning. */
#define WELL_AFTER_NS (2 * NS_PER_MS)

/* After the release of PLN#, FQ may fetch again, and for EPF another rule takes over. */
static bool was_served(const struct episode *episode, const struct witness *command)
{
	return episode_holds(episode, command->completed) &&
	       span_surely_before(command->completed, episode->released);
}

static bool was_fetched_late(const struct world *world, const struct episode *episode,
			     const struct witness *command)
{
	return episode->has_pla && was_served(episode, command) &&
	       command->submitted.first_ns > episode_entered_ns(world, episode) + WELL_AFTER_NS;
}

static void note_command(struct finding *finding, const struct world *world,
			 const struct episode *episode, const struct witness *command)
{
	note_witness(finding, world, command);
	note_episode(finding, world, episode, command->completed.last_ns);
}

void judge_stops_fetching(const struct scene *scene, const struct episode *episode)
{
	const struct rule *rule = rule_for_mode(episode, EPF_STOPS_FETCHING, FQ_STOPS_FETCHING);
	const struct world *world = scene->world;
	int64_t complete_ns = episode_complete_ns(world, episode);
	const struct witness *late = NULL;
	bool left_alone = false;

	FOR_EACH_WITNESS(command, episode->commands) {
		if (command->submitted.first_ns < complete_ns) {
			late = was_fetched_late(world, episode, command) ? command : late;
		} else if (was_served(episode, command)) {
			note_command(
				record_failure(
					scene, rule, "served", command->completed,
					"%s was submitted in the %s Complete state and processed; "
					"fetching shall have stopped on every queue.",
					witness_phrase(world, command).text, mode_text(episode)),
				world, episode, command);
			record_if_assumed(scene, rule, episode);
			return;
		} else {
			left_alone |= episode_left_alone(episode, command, complete_ns,
							 episode->released.first_ns);
		}
	}
	if (late)
		note_command(record_warning(scene, rule, "served-late", late->completed,
					    "%s was submitted %s after PLA# asserted and was still "
					    "processed. Fetching shall stop as the next step, "
					    "though no time is set for it.",
					    witness_phrase(world, late).text,
					    duration_text(late->submitted.first_ns -
							  episode->pla_asserted.last_ns)
						    .text),
			     world, episode, late);
	else if (left_alone)
		record_episode_check(scene, rule, episode);
	else
		record_incomplete(scene, rule, episode);
}
