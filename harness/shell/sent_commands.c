#include "harness/shell/sent_commands.h"

#include <libnvme.h>

#include "harness/spec/mi.h"
#include "harness/spec/names.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

/* More than can be in flight on all queues and Command Slots. */
#define REMEMBERED_COMMANDS 512
#define OUT_OF_BAND (-1)

struct sent_command {
	/* A controller, or OUT_OF_BAND. */
	int path;
	uint64_t id;
	int64_t sent_ns;
	bool ish;
	struct command_origin origin;
	/* Without its bytes. */
	struct answer_data data;
};

struct sent_commands {
	struct sent_command ring[REMEMBERED_COMMANDS];
	size_t count;
	/* The step has enabled a controller, after which the harness reads its features by itself.
	 */
	bool has_enabled;
	/* The parts so far of a long transfer. */
	uint8_t *parts;
	size_t part_bytes;
};

struct sent_commands *sent_commands_new(void)
{
	return must_alloc(1, sizeof(struct sent_commands));
}

void sent_commands_free(struct sent_commands *commands)
{
	free(commands->parts);
	free(commands);
}

/* Steps such as `pls` and `shutdown` have the harness build their commands. */
static bool is_what_a_step_does(const struct answer_data *command)
{
	if (command->type == COMMAND_TYPE_MI)
		return command->opcode == MI_OPCODE_SHUTDOWN || command->opcode == MI_OPCODE_RESET;
	return command->type == COMMAND_TYPE_ADMIN && (command->opcode == nvme_admin_set_features ||
						       command->opcode == nvme_admin_get_features ||
						       command->opcode == nvme_admin_async_event);
}

static void remember(struct sent_commands *commands, struct sent_command sent)
{
	if (sent.origin.by_step || (is_what_a_step_does(&sent.data) && !commands->has_enabled))
		commands->ring[commands->count++ % REMEMBERED_COMMANDS] = sent;
}

/* Get Log Page has its offset in CDW12 and CDW13. */
static uint64_t log_offset(const struct answer_data *command, uint32_t cdw12, uint32_t cdw13)
{
	return command->type == COMMAND_TYPE_ADMIN && command->opcode == nvme_admin_get_log_page
		       ? (uint64_t)cdw13 << 32 | cdw12
		       : 0;
}

static struct sent_command of_submit(const struct event *event)
{
	const struct submit_event *submit = &event->submit;
	struct answer_data data = { .type = submit->queue ? COMMAND_TYPE_IO : COMMAND_TYPE_ADMIN,
				    .opcode = submit->opcode,
				    .word0 = submit->cdw10 };

	data.offset = log_offset(&data, submit->cdw12, submit->cdw13);
	return (struct sent_command){ event->controller, submit->id, event->when.first_ns, false,
				      submit->origin,	 data };
}

static struct sent_command of_request(const struct event *event)
{
	const struct oob_request_event *request = &event->oob_request;
	struct answer_data data = { .type = command_type_of_oob(request->type),
				    .opcode = request->opcode,
				    .word0 = request->word0 };
	bool ish = request->type == OOB_ADMIN && request->flags & OOB_FLAG_ISH;

	data.offset = log_offset(&data, request->cdw12, request->cdw13) + request->data_offset;
	return (struct sent_command){ OUT_OF_BAND, request->id,	    event->when.first_ns,
				      ish,	   request->origin, data };
}

static const struct sent_command *find(const struct sent_commands *commands, int path, uint64_t id)
{
	for (size_t i = 0; i < commands->count && i < REMEMBERED_COMMANDS; i++) {
		if (commands->ring[i].path == path && commands->ring[i].id == id)
			return &commands->ring[i];
	}
	return NULL;
}

static struct command_report tell(const struct sent_command *sent, struct phrase outcome)
{
	if (!sent)
		return (struct command_report){ 0 };

	const struct answer_data *command = &sent->data;

	return (struct command_report){
		.text = phrase(
			"%s%s%s: %s",
			command_title_of(command->type, command->opcode, command->word0).text,
			sent->path == OUT_OF_BAND ? " out of band" : "",
			sent->ish ? " with ISH=1" : "", outcome.text),
		.is_in_band = sent->path != OUT_OF_BAND,
	};
}

static struct duration_text time_taken(const struct sent_command *sent, const struct event *event)
{
	return duration_text(max_i64(0, event->when.last_ns - sent->sent_ns));
}

static struct bytes gather_parts(struct sent_commands *commands, const struct sent_command *sent,
				 struct bytes part)
{
	if (!sent->origin.part_offset && !sent->origin.more_parts)
		return part;
	if (!sent->origin.part_offset)
		commands->part_bytes = 0;
	if (part.length && commands->part_bytes < TIMELINE_STEP_DATA_BYTES) {
		commands->parts =
			must_resize(commands->parts, commands->part_bytes + part.length, 1);
		memcpy(commands->parts + commands->part_bytes, part.data, part.length);
		commands->part_bytes += part.length;
	}
	return (struct bytes){ commands->parts, commands->part_bytes };
}

static struct command_report tell_success(struct sent_commands *commands,
					  const struct sent_command *sent,
					  const struct event *event, uint32_t result,
					  struct bytes data)
{
	bool has_result = result || (sent->data.type == COMMAND_TYPE_ADMIN &&
				     sent->data.opcode == nvme_admin_get_features);
	struct bytes whole = gather_parts(commands, sent, data);
	struct command_report report =
		tell(sent, phrase("success after %s%s", time_taken(sent, event).text,
				  has_result ? phrase(", result %08Xh", result).text : ""));

	if (sent->origin.more_parts)
		return (struct command_report){ 0 };
	report.data = sent->data;
	report.data.offset -= report.data.offset ? sent->origin.part_offset : 0;
	report.data.bytes = whole;
	return report;
}

static struct command_report tell_refusal(const struct sent_command *sent,
					  const struct event *event, uint16_t status)
{
	struct problem refusal;

	status_explain(&refusal, "it", status);
	return tell(sent, phrase("%s after %s", refusal.text + strlen("it was "),
				 time_taken(sent, event).text));
}

/* NVMe-MI 2.1, Response Message Status Values. */
static const char *mi_status_name(uint8_t status)
{
	switch (status) {
	case NVME_MI_RESP_INTERNAL_ERR:
		return " (Internal Error)";
	case NVME_MI_RESP_INVALID_OPCODE:
		return " (Invalid Command Opcode)";
	case NVME_MI_RESP_INVALID_PARAM:
		return " (Invalid Parameter)";
	case NVME_MI_RESP_INVALID_CMD_SIZE:
		return " (Invalid Command Size)";
	case NVME_MI_RESP_INVALID_INPUT_SIZE:
		return " (Invalid Command Input Data Size)";
	case NVME_MI_RESP_ACCESS_DENIED:
		return " (Access Denied)";
	case MI_STATUS_UNABLE_TO_ABORT:
		return " (Unable to Abort)";
	default:
		return "";
	}
}

static struct command_report tell_response(struct sent_commands *commands,
					   const struct event *event)
{
	const struct oob_response_event *response = &event->oob_response;
	const struct sent_command *sent = find(commands, OUT_OF_BAND, response->id);

	if (response->kind == OOB_MALFORMED && !sent)
		return (struct command_report){ .text = phrase(
							"a malformed response out of band") };
	if (!sent)
		return (struct command_report){ 0 };
	switch (response->kind) {
	case OOB_MORE_PROCESSING:
		return tell(sent,
			    phrase("More Processing Required, MPRT %s",
				   response->result == MPRT_UNBOUNDED
					   ? "without a limit"
					   : duration_text(response->result * MPRT_UNIT_NS).text));
	case OOB_REPEATED:
		return tell(sent, phrase("a second response"));
	case OOB_REPLAYED:
		return tell(sent, phrase("the response is sent again"));
	case OOB_STALE:
		return tell(sent, phrase("a late response"));
	case OOB_MALFORMED:
		return tell(sent, phrase("a malformed response"));
	case OOB_FINAL:
		break;
	}
	if (response->mi_status && sent->data.type == COMMAND_TYPE_MCTP_CONTROL)
		return tell(sent,
			    phrase("refused with completion code %02Xh", response->mi_status));
	if (response->mi_status)
		return tell(sent, phrase("refused with NVMe-MI status %02Xh%s", response->mi_status,
					 mi_status_name(response->mi_status)));
	if (response->status)
		return tell_refusal(sent, event, response->status);
	return tell_success(commands, sent, event, response->result, response->data);
}

static struct command_report tell_completion(struct sent_commands *commands,
					     const struct event *event)
{
	const struct complete_event *complete = &event->complete;
	const struct sent_command *sent = find(commands, event->controller, complete->id);

	if (!sent)
		return (struct command_report){ 0 };
	if (complete->status)
		return tell_refusal(sent, event, complete->status);
	return tell_success(commands, sent, event, complete->result, complete->data);
}

struct command_report sent_commands_follow(struct sent_commands *commands,
					   const struct event *event)
{
	switch (event->kind) {
	case EVENT_STEP:
		commands->has_enabled = false;
		break;
	case EVENT_REGISTER:
		commands->has_enabled |=
			event->reg.offset == NVME_REG_CC && NVME_CC_EN(event->reg.value);
		break;
	case EVENT_SUBMIT:
		remember(commands, of_submit(event));
		break;
	case EVENT_OOB_REQUEST:
		remember(commands, of_request(event));
		break;
	case EVENT_COMPLETE:
		return tell_completion(commands, event);
	case EVENT_OOB_RESPONSE:
		return tell_response(commands, event);
	case EVENT_OOB_SENT:
		if (event->oob_sent.acknowledged)
			break;
		return tell(find(commands, OUT_OF_BAND, event->oob_sent.id),
			    phrase("not acknowledged on the bus"));
	case EVENT_UNANSWERED:
	case EVENT_OOB_UNANSWERED:
		return tell(find(commands,
				 event->kind == EVENT_UNANSWERED ? event->controller : OUT_OF_BAND,
				 event->unanswered.id),
			    phrase(event->unanswered.timed_out ? "no answer in time"
							       : "ended without an answer"));
	default:
		break;
	}
	return (struct command_report){ 0 };
}
