/* That a Sanitize or a Format which reports success has erased the data, whatever came between. */
#include <inttypes.h>

#include "harness/pages/operation_logs.h"
#include "harness/rules/operations/answer.h"
#include "harness/rules/operations/interruption.h"

#define SAMPLE_BYTES 16

enum {
	SANITIZE,
	FORMAT
};

struct state {
	/* The host has written since the latest erasure. */
	bool written;
	/* The start of a block that a Read returned after that. */
	bool has_sample;
	struct submit_event read;
	uint8_t sample[SAMPLE_BYTES];
	int64_t sampled_ns;
	/* A Sanitize command has succeeded since. */
	bool sanitizing;
	/* The rule of the operation that has since reported success, or NULL. */
	const struct rule *erased_by;
	int64_t erased_ns;
	struct interruption interruption;
};

static const struct rule rules[] = {
	[SANITIZE] = {
		.info = {
			.name = "sanitize.erases",
			.clause = "NVMe Base 2.1, 8.1.24",
			.fails_when = "Log 81h reports success, and a Read still returns what the "
				      "block held before the sanitize.",
			.accepts = "Any other data, and any error.",
			.stricter_with = "",
		},
		.needs = "a Read of a written block before a sanitize, and after its success",
	},
	[FORMAT] = {
		.info = {
			.name = "format.erases",
			.clause = "NVMe Base 2.1, 5.1.10",
			.fails_when = "Format NVM has succeeded, and a Read still returns what the "
				      "block held before it, at once or after a reset or a cut.",
			.accepts = "Any other data, and any error; old data after a Format that "
				   "did not complete.",
			.stricter_with = "",
		},
		.needs = "a Read of a written block before a Format, and after its success",
	},
};

/* An erased or overwritten block repeats one dword. */
static bool is_user_data(struct bytes data)
{
	return data.length >= SAMPLE_BYTES &&
	       memcmp(data.data, data.data + 4, SAMPLE_BYTES - 4) != 0;
}

static void judge_read(const struct rule_context *context, const struct event *event)
{
	struct state *state = context->state;
	struct bytes data = event->complete.data;
	const char *operation = state->erased_by == &rules[FORMAT] ? "Format NVM" : "the sanitize";
	struct finding *finding;

	if (event->complete.status) {
		if (event->complete.status >> 8 == NVME_SCT_MEDIA)
			record_check(context, state->erased_by);
		return;
	}
	if (data.length < SAMPLE_BYTES)
		return;
	if (memcmp(data.data, state->sample, SAMPLE_BYTES) != 0) {
		record_check(context, state->erased_by);
		return;
	}
	finding = record_failure(context, state->erased_by, "old-data", event->when,
				 "Block %" PRIu64 " still holds its old data, though %s reported "
				 "success; it shall be gone.",
				 (uint64_t)state->read.cdw11 << 32 | state->read.cdw10, operation);
	finding_note(finding, state->sampled_ns, "the block was read");
	finding_note(finding, state->erased_ns, "%s reported success", operation);
	interruption_note(finding, &state->interruption, event, "a Read returned the same data");
	state->has_sample = false;
}

static void take_read(const struct rule_context *context, const struct inband *command,
		      const struct event *event)
{
	struct state *state = context->state;
	const struct submit_event *read = &command->submit;

	if (state->written && !command->status && is_user_data(event->complete.data)) {
		*state = (struct state){ .written = true,
					 .has_sample = true,
					 .read = *read,
					 .sampled_ns = event->when.last_ns };
		memcpy(state->sample, event->complete.data.data, SAMPLE_BYTES);
	} else if (state->has_sample && state->erased_by &&
		   command->submitted.first_ns >= state->erased_ns &&
		   read->nsid == state->read.nsid && read->cdw10 == state->read.cdw10 &&
		   read->cdw11 == state->read.cdw11) {
		judge_read(context, event);
	}
}

static void take_admin(struct state *state, const struct command_answer *answer,
		       const struct event *event)
{
	const struct inband *command = &answer->command;
	const struct submit_event *submit = &command->submit;
	const struct rule *rule = NULL;
	struct sanitize_log log;

	if (submit->opcode == nvme_admin_sanitize_nvm && sanitize_starts(submit->cdw10)) {
		state->sanitizing = true;
		state->written = false;
	} else if (submit->opcode == nvme_admin_format_nvm &&
		   (submit->nsid == state->read.nsid || submit->nsid == NVME_NSID_ALL)) {
		rule = &rules[FORMAT];
	} else if (state->sanitizing && inband_read_log(command, NVME_LOG_LID_SANITIZE) &&
		   sanitize_log_decode(answer->data, &log) &&
		   (log.state == SANITIZE_DONE || log.state == SANITIZE_DONE_DEALLOCATED)) {
		rule = &rules[SANITIZE];
	}
	if (!rule)
		return;
	state->sanitizing = state->written = false;
	state->erased_by = rule;
	state->erased_ns = event->when.last_ns;
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct state *state = context->state;
	struct command_answer answer;
	const struct inband *command = &answer.command;

	if (state->has_sample)
		interruption_follow(&state->interruption, context->world, event, 0);
	if (event->kind == EVENT_LOAD_BEGIN)
		*state = (struct state){ .written = true };
	if (!event_answers(context->world, event, &answer))
		return;
	if (command->submit.queue && command->submit.opcode == nvme_cmd_read)
		take_read(context, command, event);
	else if (!command->submit.queue && !command->status && state->has_sample)
		take_admin(state, &answer, event);
}

const struct rule_group erasure_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct state),
	.on_event = on_event,
};
