/* What a reader needs beside a case's findings: its steps, console lines and bad blocks. */
#pragma once

#include "harness/rules/results.h"
#include "reports/json_writer.h"

#define CONTEXT_MAX_STEPS 100
#define CONTEXT_MAX_LINES 2048
#define CONTEXT_MAX_BLOCKS 64

/* Starts zeroed. It owns the events. */
struct case_context {
	/* The first of the case's steps, each with the attempt that it was in. */
	struct event *steps[CONTEXT_MAX_STEPS];
	int step_attempts[CONTEXT_MAX_STEPS];
	size_t step_count;
	uint64_t steps_omitted;
	int attempt;
	/* Since the end of the case before. */
	struct event *lines[CONTEXT_MAX_LINES];
	size_t line_count;
	/* Those that came with their bytes. */
	struct event *blocks[CONTEXT_MAX_BLOCKS];
	size_t block_count;
	struct event *telemetry;
	struct event *controller_telemetry;
	bool case_ended;
};

void case_context_observe(struct case_context *context, const struct event *event);
void case_context_clear(struct case_context *context);

/* How many of `blocks` are evidence: all, or none if no finding can be about them. */
size_t case_context_bad_blocks(const struct case_context *context,
			       const struct case_result *result);

/* The lines that show beside a finding are those from `first` up to `end`. */
struct line_range {
	size_t first;
	size_t end;
};

struct line_range case_context_lines_near(const struct case_context *context,
					  const struct finding *finding);

/* For results.json: adds to the object of a case that has findings, and to that of a finding. */
void case_context_put_case(struct json_writer *json, const struct case_context *context,
			   const struct case_result *result);
void case_context_put_lines(struct json_writer *json, const struct case_context *context,
			    const struct finding *finding);
