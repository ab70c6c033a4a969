#include "harness/rules/signal/episode.h"

/* Half of the time for which the harness waits for a command. */
#define STALL_NS (5 * NS_PER_S)
/* The silence that shows a command to be left alone: one that is answered at once; any other. */
#define QUICK_SILENCE_NS (50 * NS_PER_MS)
#define SLOW_SILENCE_NS (400 * NS_PER_MS)

bool episode_holds(const struct episode *episode, struct span span)
{
	return was_seen(span) && span.last_ns <= episode->until_ns;
}

static int64_t largest_ns(const struct world *world, const struct episode *episode, bool recovery)
{
	int64_t largest = 0;

	for (int i = 0; i < world_controllers(world); i++) {
		const struct identify *identify = &world->subject.identities[i].identify;

		for (int number = 0; number < identify->power_state_count; number++) {
			const struct power_state *state = &identify->power_states[number];
			struct scaled_time vault =
				episode->kind == EPISODE_FQ ? state->fq_vault : state->epf_vault;
			int64_t time_ns = scaled_time_ns(recovery ? state->epf_recovery : vault);

			if (!(episode->power_states >> number & 1))
				continue;
			if (!time_ns)
				return 0;
			largest = max_i64(largest, time_ns);
		}
	}
	/* Leaves room to multiply it. */
	return min_i64(largest, NEVER_NS / 16);
}

int64_t episode_vault_ns(const struct world *world, const struct episode *episode)
{
	return largest_ns(world, episode, false);
}

int64_t episode_recovery_ns(const struct world *world, const struct episode *episode)
{
	return largest_ns(world, episode, true);
}

int64_t episode_noticed_ns(const struct world *world, const struct episode *episode)
{
	int64_t noticed_ns = episode->edge.last_ns + world->subject.bench.pls_entry_slack_ns;

	return noticed_ns <= episode->released.first_ns ? noticed_ns : NEVER_NS;
}

int64_t episode_entered_ns(const struct world *world, const struct episode *episode)
{
	/* PLA# shows only the first of several controllers to enter. */
	if (!episode->has_pla || world_controllers(world) > 1)
		return episode_complete_ns(world, episode);
	return episode_holds(episode, episode->pla_asserted) ? episode->pla_asserted.last_ns
							     : NEVER_NS;
}

int64_t episode_complete_ns(const struct world *world, const struct episode *episode)
{
	int64_t complete_ns = episode->pla_released.last_ns;

	if (!episode->has_pla) {
		int64_t vault_ns = episode_vault_ns(world, episode);

		complete_ns = vault_ns ? episode_noticed_ns(world, episode) + vault_ns : NEVER_NS;
	}
	return complete_ns <= episode->until_ns ? complete_ns : NEVER_NS;
}

int64_t episode_silent_ns(const struct episode *episode, const struct witness *command)
{
	return min_i64(episode->until_ns,
		       min_i64(command->completed.first_ns, command->given_up_ns));
}

static bool is_answered_at_once(const struct episode *episode, const struct submit_event *submit)
{
	if (submit->queue != 0)
		return submit->opcode == nvme_cmd_read && episode->media_working;
	return submit->opcode == nvme_admin_identify || submit->opcode == nvme_admin_get_features;
}

bool witness_is_event_request(const struct witness *command)
{
	return command->submit.queue == 0 && command->submit.opcode == nvme_admin_async_event;
}

bool episode_left_alone(const struct episode *episode, const struct witness *command,
			int64_t from_ns, int64_t until_ns)
{
	int64_t silence_ns = min_i64(until_ns, episode_silent_ns(episode, command)) -
			     max_i64(from_ns, command->submitted.last_ns);

	if (witness_is_event_request(command))
		return false;
	return silence_ns >= (is_answered_at_once(episode, &command->submit) ? QUICK_SILENCE_NS
									     : SLOW_SILENCE_NS);
}

static bool queue_answered(const struct episode *episode, const struct witness *command,
			   struct span during)
{
	FOR_EACH_WITNESS(other, episode->commands) {
		if (other->controller == command->controller &&
		    other->submit.queue == command->submit.queue &&
		    span_overlaps(other->completed, during))
			return true;
	}
	return false;
}

const struct witness *episode_stalled_command(const struct episode *episode, int64_t after_ns,
					      int64_t from_ns)
{
	FOR_EACH_WITNESS(command, episode->commands) {
		struct span wait = { max_i64(from_ns, command->submitted.last_ns), 0 };

		wait.last_ns = wait.first_ns + STALL_NS;
		if (command->submitted.first_ns > after_ns &&
		    episode_silent_ns(episode, command) > wait.last_ns &&
		    is_answered_at_once(episode, &command->submit) &&
		    !queue_answered(episode, command, wait))
			return command;
	}
	return NULL;
}

int episode_first_link_lost(const struct episode *episode)
{
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++)
		if (episode_holds(episode, episode->link_lost[i]))
			return i;
	return -1;
}
