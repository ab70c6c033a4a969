#include "reports/case_context.h"

#include <stdlib.h>

#include "harness/timeline/copy.h"

#define LINES_BEFORE 20
#define LINES_AFTER 10
/* The one rule that a legally old block can break. */
#define PROTECTION_RULE "ocp.power-loss-protection"

void case_context_clear(struct case_context *context)
{
	while (context->step_count)
		free(context->steps[--context->step_count]);
	while (context->line_count)
		free(context->lines[--context->line_count]);
	while (context->block_count)
		free(context->blocks[--context->block_count]);
	free(context->telemetry);
	free(context->controller_telemetry);
	context->telemetry = context->controller_telemetry = NULL;
	context->steps_omitted = 0;
	context->case_ended = false;
}

static void add_step(struct case_context *context, const struct event *event)
{
	if (context->step_count == CONTEXT_MAX_STEPS) {
		context->steps_omitted++;
		return;
	}
	context->step_attempts[context->step_count] = context->attempt;
	context->steps[context->step_count++] = event_copy(event);
}

void case_context_observe(struct case_context *context, const struct event *event)
{
	if (context->case_ended || event->kind == EVENT_RESUME)
		case_context_clear(context);
	context->case_ended = event->kind == EVENT_CASE_END;
	if (event->kind == EVENT_ATTEMPT)
		context->attempt = event->attempt.number;
	else if (event->kind == EVENT_STEP)
		add_step(context, event);
	else if (event->kind == EVENT_CONSOLE && context->line_count < CONTEXT_MAX_LINES)
		context->lines[context->line_count++] = event_copy(event);
	else if (event->kind == EVENT_BLOCK && event->block.data.length &&
		 context->block_count < CONTEXT_MAX_BLOCKS)
		context->blocks[context->block_count++] = event_copy(event);
	else if (event->kind == EVENT_PAGE && event->page.kind == PAGE_TELEMETRY &&
		 !context->telemetry)
		context->telemetry = event_copy(event);
	else if (event->kind == EVENT_PAGE && event->page.kind == PAGE_CONTROLLER_TELEMETRY &&
		 !context->controller_telemetry)
		context->controller_telemetry = event_copy(event);
}

size_t case_context_bad_blocks(const struct case_context *context, const struct case_result *result)
{
	bool any = false;

	for (size_t i = 0; i < context->block_count; i++)
		any |= context->blocks[i]->block.state != BLOCK_LEGALLY_OLD;
	for (size_t i = 0; i < result->finding_count; i++)
		any |= strcmp(result->findings[i].rule->name, PROTECTION_RULE) == 0;
	return any ? context->block_count : 0;
}

struct line_range case_context_lines_near(const struct case_context *context,
					  const struct finding *finding)
{
	int64_t count = (int64_t)context->line_count;
	int64_t at = 0;

	while (at < count && context->lines[at]->when.first_ns <= finding->when.last_ns)
		at++;
	return (struct line_range){ (size_t)max_i64(at - LINES_BEFORE, 0),
				    (size_t)min_i64(at + LINES_AFTER, count) };
}

static void put_bad_blocks(struct json_writer *json, const struct case_context *context)
{
	uint64_t offset = 0;

	json_open_array(json, "bad_blocks");
	for (size_t i = 0; i < context->block_count; i++) {
		const struct block_event *bad = &context->blocks[i]->block;

		json_open_object(json, NULL);
		json_count(json, "block", bad->block);
		json_count(json, "offset", offset);
		json_count(json, "bytes", bad->data.length);
		json_close(json);
		offset += bad->data.length;
	}
	json_close(json);
}

void case_context_put_case(struct json_writer *json, const struct case_context *context,
			   const struct case_result *result)
{
	json_open_array(json, "steps");
	for (size_t i = 0; i < context->step_count; i++) {
		json_open_object(json, NULL);
		json_integer(json, "at_ns", context->steps[i]->when.first_ns);
		json_integer(json, "attempt", context->step_attempts[i]);
		json_text(json, "text", context->steps[i]->step.text);
		json_close(json);
	}
	json_close(json);
	if (case_context_bad_blocks(context, result))
		put_bad_blocks(json, context);
	if (context->steps_omitted)
		json_count(json, "steps_omitted", context->steps_omitted);
}

void case_context_put_lines(struct json_writer *json, const struct case_context *context,
			    const struct finding *finding)
{
	struct line_range near = case_context_lines_near(context, finding);

	if (near.first == near.end)
		return;
	json_open_array(json, "console");
	for (size_t i = near.first; i < near.end; i++) {
		const struct event *event = context->lines[i];

		json_open_object(json, NULL);
		json_integer(json, "at_ns", event->when.last_ns);
		json_text(json, "source", console_source_name(event->console.source));
		json_text(json, event->console.is_note ? "note" : "text", event->console.text);
		json_close(json);
	}
	json_close(json);
}
