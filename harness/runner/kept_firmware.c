#include "harness/runner/kept_firmware.h"

#include "harness/nvme/commands.h"
#include "harness/plan/case/command_actions.h"
#include "harness/runner/functions.h"
#include "harness/runner/requests.h"
#include "harness/runner/state.h"
#include "harness/spec/registers.h"

static struct kept_firmware *state_of(const struct session *session)
{
	return (struct kept_firmware *)session->firmware;
}

static bool read_log(struct session *session, struct firmware_log *log)
{
	struct controller *controller = session->controllers[0];
	uint8_t page[sizeof(struct nvme_firmware_slot)];
	struct command command = command_from_table(
		COMMAND_FIRMWARE_SLOT_LOG, (struct command_arguments){ .bytes = sizeof(page) });
	int64_t timeout_ns =
		controller_media_timeout_ns(controller, &session->identity->functions[0].identify);

	command.kept_bytes = sizeof(page);
	return function_takes_commands(session, 0) &&
	       controller_run_until_ready(controller, &command, page, timeout_ns) ==
		       NVME_SC_SUCCESS &&
	       firmware_log_decode((struct bytes){ page, sizeof(page) }, log);
}

void kept_firmware_read(struct session *session)
{
	struct kept_firmware *kept = state_of(session);
	struct firmware_log log;

	kept->active_slot = read_log(session, &log) ? log.active_slot : 0;
	if (kept->active_slot && !kept->committed) {
		kept->has_first = true;
		kept->first = log;
	}
}

/* The slot that the first image ran from, if it still holds it; or else any that does; or 0. */
static int slot_with_first(const struct firmware_log *first, const struct firmware_log *now)
{
	const char *revision = first->slots[first->active_slot].text;

	if (strcmp(now->slots[first->active_slot].text, revision) == 0)
		return first->active_slot;
	for (int slot = 1; *revision && slot <= FIRMWARE_LOG_SLOTS; slot++) {
		if (strcmp(now->slots[slot].text, revision) == 0)
			return slot;
	}
	return 0;
}

bool kept_firmware_recommit(struct session *session)
{
	struct command_arguments arguments = { .dwords.cdw10 = command_action_bits(
						       COMMAND_FIRMWARE_COMMIT,
						       COMMAND_ACTION_ACTIVATE) };
	struct firmware_log now;
	struct command commit;
	int slot;

	if (!state_of(session)->committed || !state_of(session)->has_first ||
	    !read_log(session, &now))
		return false;
	slot = slot_with_first(&state_of(session)->first, &now);
	if (!slot || (slot == now.active_slot && (!now.next_slot || slot == now.next_slot)))
		return false;
	arguments.dwords.cdw10 |= (uint32_t)slot;
	commit = command_from_table(COMMAND_FIRMWARE_COMMIT, arguments);
	commit.timeout_ns = LONG_COMMAND_TIMEOUT_NS;
	controller_run(session->controllers[0], &commit, NULL, NULL);
	return true;
}

void kept_firmware_forget_endpoint(struct session *session)
{
	struct mi_client *client = session->endpoint->client;

	if (state_of(session)->may_have_reset_endpoint && client && mi_connected(client))
		endpoint_forget(session);
	state_of(session)->may_have_reset_endpoint = false;
}

static bool sends_commit(const struct event *event)
{
	if (event->kind == EVENT_SUBMIT)
		return event->submit.queue == ADMIN_QUEUE &&
		       event->submit.opcode == nvme_admin_fw_commit;
	return event->kind == EVENT_OOB_REQUEST && event->oob_request.type == OOB_ADMIN &&
	       event->oob_request.opcode == nvme_admin_fw_commit;
}

void kept_firmware_on_event(struct session *session, const struct event *event)
{
	struct kept_firmware *kept = state_of(session);

	if (sends_commit(event))
		kept->committed = kept->may_have_reset_endpoint = true;
	else if (event->kind == EVENT_COMPLETE && kept->committed)
		kept->awaits_wider_reset |= status_asks_for_wider_reset(event->complete.status);
	else if (event->kind == EVENT_OOB_RESPONSE && kept->committed)
		kept->awaits_wider_reset |= status_asks_for_wider_reset(event->oob_response.status);
	else if (event->kind == EVENT_POWER ||
		 (event->kind == EVENT_REGISTER && event->reg.offset == NVME_REG_NSSR &&
		  event->reg.value == NSSR_RESET && !session->line_port->wired[LINE_MAIN_POWER]))
		kept->awaits_wider_reset = false;
}
