/* What Forced Quiescence does with commands: it finishes them, and later takes more. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* How long after the Complete state a completion is still waited for. */
#define GRACE_NS (10 * NS_PER_MS)

/* Still running at the edge, and fetched before fetching can have resumed. */
static bool was_caught(const struct episode *episode, const struct witness *command)
{
	int64_t resumed_ns = episode->released.first_ns;

	if (episode_holds(episode, episode->pla_released))
		resumed_ns = max_i64(resumed_ns, episode->pla_released.first_ns);
	return !witness_is_event_request(command) &&
	       command->submitted.last_ns <= episode->edge.first_ns &&
	       command->completed.last_ns > episode->edge.last_ns &&
	       command->fetched_ns < resumed_ns;
}

/* One that finished between the edge and entry never met FQ. Only FQ explains an abort with 05h. */
static bool completed_in_fq(const struct world *world, const struct episode *episode,
			    const struct witness *command)
{
	int64_t entered_ns = episode->has_pla ? episode->pla_asserted.last_ns : 0;

	if (!episode->has_pla || world_controllers(world) > 1)
		entered_ns = max_i64(entered_ns, episode_noticed_ns(world, episode));
	return episode_holds(episode, command->completed) &&
	       (command->status == STATUS_POWER_LOSS || command->completed.first_ns >= entered_ns);
}

static void judge_completes_fetched(const struct scene *scene, const struct episode *episode)
{
	const struct rule *rule = signal_rule(FQ_COMPLETES_FETCHED);
	const struct world *world = scene->world;
	int64_t complete_ns = episode_complete_ns(world, episode);
	bool completed = false;

	FOR_EACH_WITNESS(command, episode->commands) {
		int64_t silent_ns = episode_silent_ns(episode, command);
		struct finding *finding;

		if (!was_caught(episode, command))
			continue;
		completed |= completed_in_fq(world, episode, command);
		if (was_seen(command->completed) || silent_ns - GRACE_NS < complete_ns)
			continue;
		finding = record_failure(scene, rule, "no-completion", span_at(silent_ns),
					 "%s was fetched, and had no completion %s after FQ was "
					 "complete; it should be completed or aborted.",
					 witness_phrase(world, command).text,
					 duration_text(silent_ns - complete_ns).text);
		note_witness(finding, world, command);
		note_episode(finding, world, episode, silent_ns);
		record_if_assumed(scene, rule, episode);
		return;
	}
	if (completed)
		record_check(scene, rule);
}

static bool was_served_again(const struct episode *episode, int64_t complete_ns)
{
	FOR_EACH_WITNESS(command, episode->commands) {
		if (command->submitted.first_ns >= complete_ns &&
		    episode_holds(episode, command->completed) &&
		    !span_surely_before(command->completed, episode->released))
			return true;
	}
	return false;
}

static void judge_resumes(const struct scene *scene, const struct episode *episode)
{
	const struct rule *rule = signal_rule(FQ_RESUMES);
	const struct world *world = scene->world;
	int64_t complete_ns = episode_complete_ns(world, episode);
	const struct witness *stalled =
		episode_stalled_command(episode, complete_ns - 1, episode->released.last_ns);
	int lost = episode_first_link_lost(episode);
	struct finding *finding;

	if (lost >= 0) {
		finding = record_failure(
			scene, rule, "link-dropped", episode->link_lost[lost],
			"The link dropped during Forced Quiescence; the port shall stay up.");
		note_link_lost(finding, world, episode, lost);
	} else if (stalled) {
		int64_t silent_ns = episode_silent_ns(episode, stalled);

		finding = record_failure(
			scene, rule, "not-resumed", span_at(silent_ns),
			"%s had no completion %s after PLN# was released; fetching shall resume.",
			witness_phrase(world, stalled).text,
			duration_text(silent_ns - episode->released.last_ns).text);
		note_witness(finding, world, stalled);
		record_if_assumed(scene, rule, episode);
	} else {
		if (was_served_again(episode, complete_ns))
			record_episode_check(scene, rule, episode);
		else
			record_incomplete(scene, rule, episode);
		return;
	}
	note_episode(finding, world, episode, finding->when.last_ns);
}

void judge_fq_commands(const struct scene *scene, const struct episode *episode)
{
	judge_completes_fetched(scene, episode);
	judge_resumes(scene, episode);
}
