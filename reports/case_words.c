#include "reports/case_words.h"

#include <inttypes.h>

#include "harness/util/command_line.h"
#include "harness/util/memory.h"

char *case_title(const struct report *report, const struct judged_case *judged)
{
	const struct case_begin_event *begin = &judged->result->begin;
	bool several = report->slot_count > 1;

	return must_format(
		"%s%s%s%s", several ? judged->slot->name : "", several ? ": " : "", begin->name,
		begin->round > 1 ? phrase(" (round %" PRIu64 ")", begin->round).text : "");
}

char *run_command(const struct run_event *run, bool with_shard)
{
	char *line = run->command[0] ? must_copy_text(run->command)
				     : command_line_of_run(run->campaign, run->bench, run->seed);

	if (!with_shard || run->shards == 1)
		return line;
	return command_line_add(command_line_add(line, "--shard"),
				phrase("%d/%d", run->shard, run->shards).text);
}

char *repeat_command(const struct judged_case *judged)
{
	const struct run_event *run = &judged->source->run->run;
	const char *source = judged->result->begin.source;

	/* An explored scenario has no file of its own, and nor has what follows the last case. */
	return source[0] ? command_line_of_run(source, run->bench, run->seed)
			 : run_command(run, true);
}

/* A fault may need what earlier cases did, and a lab's id may be the campaign's own. */
static bool may_need_the_run(const struct case_result *result)
{
	for (size_t i = 0; i < result->finding_count; i++) {
		if (result->begin.ordinal || result->findings[i].rule->lab_number)
			return true;
	}
	return false;
}

char *fallback_command(const struct judged_case *judged)
{
	const struct run_event *run = &judged->source->run->run;
	char *whole;
	char *alone;

	if (!may_need_the_run(judged->result) || !run->command[0])
		return NULL;
	whole = run_command(run, true);
	alone = repeat_command(judged);
	if (strcmp(whole, alone) == 0) {
		free(whole);
		whole = NULL;
	}
	free(alone);
	return whole;
}

struct phrase evidence_time(const struct case_result *result, const struct finding *finding,
			    size_t line)
{
	int64_t since_ns = finding->evidence[line].at_ns - result->when.first_ns;
	int decimals = 3;

	for (size_t i = 1; i < finding->evidence_count; i++) {
		int64_t gap_ns = finding->evidence[i].at_ns - finding->evidence[i - 1].at_ns;

		if (gap_ns > 0 && gap_ns < NS_PER_MS)
			decimals = 6;
	}
	return phrase("%+.*f s", decimals, (double)since_ns / NS_PER_S);
}

void finding_print(FILE *out, const struct case_result *result, const struct finding *finding)
{
	struct phrase times[FINDING_MAX_EVIDENCE];
	int width = 0;

	for (size_t i = 0; i < finding->evidence_count; i++) {
		times[i] = evidence_time(result, finding, i);
		width = (int)max_i64(width, (int64_t)strlen(times[i].text));
	}
	fprintf(out, "      %s\n", finding->message);
	for (size_t i = 0; i < finding->evidence_count; i++)
		fprintf(out, "        %*s  %s\n", width, times[i].text, finding->evidence[i].text);
	fprintf(out, "      %s\n", finding->rule->clause);
	if (finding->waiver)
		fprintf(out, "      Waived: %s\n", finding->waiver);
}

int finding_weight(const struct finding *finding)
{
	return (int)finding->verdict + (finding->waiver ? 0 : VERDICT_COUNT);
}

const struct finding *leading_finding(const struct case_result *result)
{
	const struct finding *leading = NULL;

	for (size_t i = 0; i < result->finding_count; i++) {
		if (!leading || finding_weight(&result->findings[i]) > finding_weight(leading))
			leading = &result->findings[i];
	}
	return leading;
}

bool rule_cause_needs_mention(const struct case_result *result, const struct rule_tally *tally)
{
	return verdict_needs_cause(tally->verdict) && result->verdict != VERDICT_SKIP &&
	       !strstr(result->reason, tally->reason);
}

struct phrase distinct_count_phrase(const struct report *report,
				    const struct distinct_finding *entry)
{
	return phrase("%s%s in %s%s", entry->not_kept ? "at least " : "",
		      counted(entry->count, "time").text, counted(entry->cases, "case").text,
		      report->slot_count > 1
			      ? phrase(" of %s", counted(entry->slots, "slot").text).text
			      : "");
}

struct phrase not_kept_phrase(const struct distinct_finding *entry)
{
	return phrase("The rule has %s of unrecorded kind, since a case keeps only its first few.",
		      counted(entry->not_kept, "more finding").text);
}
