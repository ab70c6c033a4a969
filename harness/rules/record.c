#include "harness/rules/record.h"

#include <stdarg.h>
#include <stdio.h>

#include "harness/rules/judge/rule_results.h"
#include "harness/util/text.h"

/*
 * This is more than any text has room for, so that only `text_clean` truncates, and never inside a
 * character.
 */
#define DRAFT_BYTES 512

bool rule_applies(const struct rule_context *context, const struct rule *rule)
{
	return !rule->why_not || !rule->why_not(&context->world->subject);
}

static struct rule_count *count_of(const struct rule_context *context, const struct rule *rule)
{
	size_t place = ((uintptr_t)rule - (uintptr_t)context->group->rules) / sizeof(*rule);
	struct rule_results *results = context->sink->results;

	results->has_counts = true;
	return &results->counts[place < context->group->rule_count ? context->first_rule + place
								   : rule_index(rule)];
}

void record_check(const struct rule_context *context, const struct rule *rule)
{
	if (!rule_applies(context, rule))
		return;
	count_of(context, rule)->checks++;
	context->sink->results->has_own_check |= !rule->routine || context->sink->in_steps;
}

__attribute__((format(printf, 3, 0))) static void write_text(char *out, size_t out_bytes,
							     const char *format, va_list arguments)
{
	char draft[DRAFT_BYTES];

	vsnprintf(draft, sizeof(draft), format, arguments);
	text_clean(out, out_bytes, draft, strlen(draft));
}

static struct finding *add_finding(const struct rule_context *context, const struct rule *rule,
				   enum verdict verdict, const char *kind, struct span when)
{
	struct finding *finding = NULL;

	if (rule_applies(context, rule)) {
		struct rule_count *count = count_of(context, rule);

		count->checks++;
		count->failures += verdict == VERDICT_FAIL;
		count->warnings += verdict == VERDICT_WARN;
		finding = rule_results_add_finding(context->sink->results, &rule->info, verdict,
						   kind);
		if (!finding && context->sink->surplus)
			finding = rule_results_append_finding(context->sink->surplus);
	}
	if (!finding)
		finding = &context->sink->spare;
	*finding = (struct finding){
		.rule = &rule->info, .verdict = verdict, .kind = kind, .when = when
	};
	return finding;
}

struct finding *record_failure(const struct rule_context *context, const struct rule *rule,
			       const char *kind, struct span when, const char *format, ...)
{
	enum verdict verdict = rule->info.advisory ? VERDICT_WARN : VERDICT_FAIL;
	struct finding *finding = add_finding(context, rule, verdict, kind, when);
	va_list arguments;

	va_start(arguments, format);
	write_text(finding->message, sizeof(finding->message), format, arguments);
	va_end(arguments);
	return finding;
}

struct finding *record_warning(const struct rule_context *context, const struct rule *rule,
			       const char *kind, struct span when, const char *format, ...)
{
	struct finding *finding = add_finding(context, rule, VERDICT_WARN, kind, when);
	va_list arguments;

	va_start(arguments, format);
	write_text(finding->message, sizeof(finding->message), format, arguments);
	va_end(arguments);
	return finding;
}

void record_assumption(const struct rule_context *context, const struct rule *rule,
		       const char *text)
{
	count_of(context, rule)->assumption = text;
}

void record_miss(const struct rule_context *context, const struct rule *rule, const char *text)
{
	count_of(context, rule)->miss = text;
}

void record_note(const struct rule_context *context, const char *kind, const char *format, ...)
{
	struct result_sink *sink = context->sink;
	size_t place = 0;
	va_list arguments;

	while (place < sink->note_count && strcmp(sink->notes[place].kind, kind) != 0)
		place++;
	if (place < sink->note_count || place == SLOT_MAX_NOTES)
		return;
	sink->note_count++;
	sink->notes[place].kind = kind;
	va_start(arguments, format);
	write_text(sink->notes[place].text, sizeof(sink->notes[place].text), format, arguments);
	va_end(arguments);
}

void record_measurement(const struct rule_context *context, enum quantity quantity,
			struct span cause, struct span effect, int64_t limit_ns)
{
	const struct measurement measurement = {
		.quantity = quantity,
		.at_ns = effect.last_ns,
		.took = span_elapsed(cause, effect),
		.limit_ns = limit_ns,
	};

	rule_results_add_measurement(context->sink->results, &measurement);
}

static void count_in_cell(struct table_cell *cell, enum table_row row,
			  const struct exchange *command, bool illegal)
{
	if (exchange_was_served(command))
		cell->served++;
	else if (exchange_has_status(command, STATUS_POWER_LOSS))
		cell->power_loss_aborts++;
	else if (exchange_has_status(command, STATUS_MEDIA_NOT_READY))
		cell->not_ready_aborts++;
	else
		cell->other++;
	cell->illegal += illegal;
	cell->uncertain += row == TABLE_DURING_SHUTDOWN && command->shst != SHST_OCCURRING;
}

static struct command_tally tally_for(const struct exchange *command)
{
	uint8_t opcode = command->request.opcode;

	return (struct command_tally){
		.opcode = opcode,
		.selector = command_tally_has_selector(opcode)
				    ? bits_of(command->request.word0, 7, 0)
				    : 0,
		.controller = command->controller,
	};
}

void record_table_entry(const struct rule_context *context, enum table_row row,
			const struct exchange *command, bool illegal)
{
	bool abrupt = context->world->functions[command->controller].shutdowns.latest.abrupt;
	struct rule_results *results = context->sink->results;
	struct command_tally tally = tally_for(command);

	if (command->accesses_media)
		count_in_cell(&results->table[row][command->ish][abrupt], row, command, illegal);
	count_in_cell(&tally.cells[row][command->ish], row, command, illegal);
	command_tallies_add(&results->commands, &tally);
}

void record_normal_answer(const struct rule_context *context, const struct exchange *command)
{
	struct command_tally tally = tally_for(command);

	tally.served_normally = exchange_was_served(command);
	tally.refusal_mi_status = command->mi_status;
	tally.refusal_status = command->status;
	command_tallies_add(&context->sink->results->commands, &tally);
}

void finding_note(struct finding *finding, int64_t at_ns, const char *format, ...)
{
	size_t place = finding->evidence_count;
	va_list arguments;

	if (place == FINDING_MAX_EVIDENCE)
		return;
	for (; place > 0 && finding->evidence[place - 1].at_ns > at_ns; place--)
		finding->evidence[place] = finding->evidence[place - 1];
	finding->evidence_count++;
	finding->evidence[place].at_ns = at_ns;
	va_start(arguments, format);
	write_text(finding->evidence[place].text, sizeof(finding->evidence[place].text), format,
		   arguments);
	va_end(arguments);
}
