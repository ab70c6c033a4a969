/* The steps that send commands in band. */
#include "harness/runner/step_type.h"

#include "harness/runner/attempt.h"
#include "harness/runner/command_needs.h"
#include "harness/runner/counters.h"
#include "harness/runner/functions.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/requests.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"

/* Waits for each part but the last, which it leaves in `command`. False if one failed. */
static bool run_first_parts(struct session *session, const struct step *step,
			    struct command *command)
{
	struct controller *controller = session->controllers[step->controller];

	while (command->origin.more_parts) {
		uint32_t bytes = command->read_bytes + (uint32_t)command->data.length;

		if (controller_run(controller, command, NULL, NULL) != NVME_SC_SUCCESS)
			return attempt_refused(session, "%s", controller_last_failure(controller));
		*command = command_part_of(session, step, command->origin.part_offset + bytes);
	}
	if (command->read_bytes > controller_max_transfer_bytes(controller))
		return attempt_refused(session,
				       "a command could not be sent: one moves at most %u bytes",
				       controller_max_transfer_bytes(controller));
	return true;
}

/* Silence, 05h and 24h do not say that the drive lacks the command. */
static void run_or_skip(struct session *session, struct controller *controller,
			const struct command *command)
{
	int status = controller_run(controller, command, NULL, NULL);
	struct problem refusal;

	if (status == NVME_SC_SUCCESS || status == STATUS_NO_ANSWER ||
	    status == STATUS_POWER_LOSS || status == STATUS_MEDIA_NOT_READY)
		return;
	problem_say(&refusal, "%s", controller_last_failure(controller));
	attempt_skip_case(session, &refusal);
}

static void run_command(struct session *session, const struct step *step)
{
	struct controller *controller = session->controllers[step->controller];
	struct command command = command_part_of(session, step, 0);

	/* A host does not know that EPF has disabled the port, so a dead link does not stop it. */
	if (!session->power->on || session->shutdown->latest.asked & 1U << step->controller ||
	    !function_is_enabled(session, step->controller)) {
		attempt_missed(session,
			       "a command could not be sent: its controller was not running");
		return;
	}
	if (!alterations_permit(session, step) || !run_first_parts(session, step, &command))
		return;
	if (step->command.or_skip) {
		run_or_skip(session, controller, &command);
		return;
	}
	for (int i = 0; i < step->command.count; i++) {
		if (!controller_submit(controller, &command)) {
			attempt_missed(session,
				       "a command could not be sent: its queue had no room");
			break;
		}
	}
	while (!step->command.in_flight && controller_in_flight(controller) &&
	       poll_loop_turn(session, NEVER_NS))
		;
}

static bool command_uses_scratch(const struct step *step)
{
	return command_row(step->command.name)->type == COMMAND_TYPE_IO;
}

const struct step_type step_type_command = {
	.run = run_command,
	.missing_from_bench = command_missing_from_bench,
	.missing_from_drive = command_missing_from_drive,
	.uses_scratch = command_uses_scratch,
	.leads_to_cut = step_always,
	.starts_timing = step_always,
};

static void run_counters(struct session *session, const struct step *step)
{
	if (counters_read_through(session, step->controller) && step->holds_context)
		counters_open_context(session);
}

const struct step_type step_type_counters = {
	.run = run_counters,
};
