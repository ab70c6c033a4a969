/* What Emergency Power Fail does with commands: it drops them, and takes no more. */
#include "harness/rules/signal/judges.h"
#include "harness/rules/signal/notes.h"
#include "harness/util/text.h"

/* A response that the bus held back starts well within this once the bus is free. */
#define BUS_FREE_NS (2 * NS_PER_MS)
/* A completion is a posted write, which can reach host memory after a later edge of PLA#. */
#define POSTED_NS (50 * NS_PER_US)

static bool was_fetched_before(const struct episode *episode, const struct witness *command)
{
	return command->fetched_ns <= episode->edge.first_ns;
}

static bool completed_after(const struct episode *episode, struct span completed, int64_t moment_ns)
{
	return episode_holds(episode, completed) && completed.first_ns > moment_ns + POSTED_NS;
}

static struct finding *record_completion(const struct scene *scene, enum signal_rule which,
					 const struct episode *episode, const char *kind,
					 struct span when, const char *name, const char *text)
{
	struct finding *finding =
		record_failure(scene, signal_rule(which), kind, when, "%s %s", name, text);

	note_episode(finding, scene->world, episode, when.last_ns);
	record_if_assumed(scene, signal_rule(which), episode);
	return finding;
}

static void record_command(const struct scene *scene, enum signal_rule which,
			   const struct episode *episode, const char *kind,
			   const struct witness *command, const char *text)
{
	note_witness(record_completion(scene, which, episode, kind, command->completed,
				       witness_phrase(scene->world, command).text, text),
		     scene->world, command);
}

static void judge_discards(const struct scene *scene, const struct episode *episode)
{
	static const char *const in_complete =
		"completed in the EPF Complete state, in which no command shall be processed.";
	const struct rule *rule = signal_rule(EPF_DISCARDS_FETCHED);
	int64_t entered_ns = episode_entered_ns(scene->world, episode);
	int64_t complete_ns = episode_complete_ns(scene->world, episode);
	struct span load = episode->last_load_completion;
	bool discarded = false;

	FOR_EACH_WITNESS(command, episode->commands) {
		if (was_fetched_before(episode, command) &&
		    completed_after(episode, command->completed, entered_ns)) {
			record_command(scene, EPF_DISCARDS_FETCHED, episode, "completed", command,
				       "was fetched before PLN# and completed after EPF had begun; "
				       "it shall be discarded.");
			return;
		}
		if (command->submitted.first_ns < complete_ns &&
		    completed_after(episode, command->completed, complete_ns) &&
		    span_surely_before(command->completed, episode->released)) {
			record_command(scene, EPF_DISCARDS_FETCHED, episode, "completed-late",
				       command, in_complete);
			return;
		}
		discarded |= was_fetched_before(episode, command) &&
			     !was_seen(command->completed) &&
			     episode_left_alone(episode, command, complete_ns, NEVER_NS);
	}
	if (completed_after(episode, load, complete_ns) &&
	    span_surely_before(load, episode->released))
		record_completion(scene, EPF_DISCARDS_FETCHED, episode, "completed-late", load,
				  "A command of the write load", in_complete);
	else if (discarded)
		record_episode_check(scene, rule, episode);
	else
		record_incomplete(scene, rule, episode);
}

static bool resumed(const struct episode *episode, struct span completed, int64_t complete_ns)
{
	return completed_after(episode, completed, complete_ns) &&
	       !span_surely_before(completed, episode->released);
}

static void judge_stays_complete(const struct scene *scene, const struct episode *episode)
{
	static const char *const text =
		"completed after PLN# was released; only a reset, a shutdown or a power cycle "
		"shall end the EPF Complete state.";
	const struct rule *rule = signal_rule(EPF_STAYS_COMPLETE);
	int64_t complete_ns = episode_complete_ns(scene->world, episode);
	int64_t free_ns = max_i64(complete_ns, episode->released.last_ns);
	bool left_alone = false;

	FOR_EACH_WITNESS(command, episode->commands) {
		if (was_fetched_before(episode, command))
			continue;
		if (resumed(episode, command->completed, complete_ns)) {
			record_command(scene, EPF_STAYS_COMPLETE, episode, "resumed", command,
				       text);
			return;
		}
		/* An earlier one may have been fetched and discarded, which shows nothing. */
		left_alone |= command->submitted.first_ns >= complete_ns &&
			      episode_left_alone(episode, command, free_ns, NEVER_NS);
	}
	if (resumed(episode, episode->last_load_completion, complete_ns))
		record_completion(scene, EPF_STAYS_COMPLETE, episode, "resumed",
				  episode->last_load_completion, "A command of the write load",
				  text);
	else if (left_alone)
		record_episode_check(scene, rule, episode);
	else
		record_incomplete(scene, rule, episode);
}

void judge_epf_commands(const struct scene *scene, const struct episode *episode)
{
	judge_discards(scene, episode);
	judge_stays_complete(scene, episode);
}

/* Until when a response could still have been expected, had EPF not come. */
static int64_t response_due_ns(const struct exchange *exchange, int64_t entered_ns)
{
	int64_t due_ns = exchange->due_ns;

	if (exchange->timed_out)
		due_ns = min_i64(due_ns, exchange->ended.first_ns);
	return max_i64(due_ns, entered_ns);
}

static void judge_exchange(const struct scene *scene, const struct episode *episode,
			   const struct exchange *exchange)
{
	const struct rule *rule = signal_rule(EPF_DISCARDS_OOB);
	const struct world *world = scene->world;
	int64_t entered_ns = episode_entered_ns(world, episode);
	struct span open = { exchange->began_ns, exchange->ended.last_ns };
	struct span silence = { entered_ns, min_i64(exchange->ended.first_ns, episode->until_ns) };

	if (exchange->sent.last_ns > episode->edge.first_ns || exchange->interfered_with ||
	    track_maybe(&world->exchanges.paused[exchange->request.slot], TRACK_YES, open))
		return;
	if (entered_ns == NEVER_NS) {
		record_incomplete(scene, rule, episode);
	} else if (exchange->state == EXCHANGE_UNANSWERED) {
		if (silence.last_ns >= response_due_ns(exchange, entered_ns) &&
		    lines_power_settled(&world->lines,
					(struct span){ exchange->began_ns, silence.last_ns - 1 }))
			record_episode_check(scene, rule, episode);
	} else if (exchange->state == EXCHANGE_ANSWERED &&
		   episode_holds(episode, exchange->ended) &&
		   bus_longest_quiet_ns(&world->bus, silence) >= BUS_FREE_NS) {
		struct finding *finding =
			record_failure(scene, rule, "answered", exchange->ended,
				       "%s was received before PLN# and answered at least %s after "
				       "EPF had begun; it shall be discarded.",
				       request_phrase(exchange).text,
				       duration_text(exchange->ended.first_ns - entered_ns).text);

		note_exchange(finding, exchange);
		note_episode(finding, world, episode, exchange->ended.last_ns);
		record_if_assumed(scene, rule, episode);
	}
}

void judge_epf_exchanges(const struct scene *scene, const struct episode *episode)
{
	for (size_t i = 0; i < episode->exchange_count; i++)
		judge_exchange(scene, episode, &episode->exchanges[i]);
}
