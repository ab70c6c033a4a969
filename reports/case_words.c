#include "reports/case_words.h"

#include <inttypes.h>

#include "harness/util/must_exist.h"

#define SHELL_SAFE "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@"

char *case_title(const struct report *report, const struct judged_case *judged)
{
	const struct case_begin_event *begin = &judged->result->begin;
	bool several = report->slot_count > 1;

	return must_format(
		"%s%s%s%s", several ? judged->slot->name : "", several ? ": " : "", begin->name,
		begin->round > 1 ? phrase(" (round %" PRIu64 ")", begin->round).text : "");
}

static void print_quoted(FILE *out, const char *word)
{
	if (*word && word[strspn(word, SHELL_SAFE)] == '\0') {
		fputs(word, out);
		return;
	}
	fputc('\'', out);
	for (; *word; word++) {
		if (*word == '\'')
			fputs("'\\''", out);
		else
			fputc(*word, out);
	}
	fputc('\'', out);
}

char *run_command(const char *source, const struct run_event *run)
{
	char *command = NULL;
	size_t length;
	FILE *out = must_exist(open_memstream(&command, &length));

	/* A path that starts with a dash would be taken for an option. */
	fputs(source[0] == '-' ? "lastgasp run ./" : "lastgasp run ", out);
	print_quoted(out, source);
	if (run->bench[0]) {
		fputs(" --bench ", out);
		print_quoted(out, run->bench);
	}
	fprintf(out, " --seed %" PRIu64, run->seed);
	fclose(out);
	return command;
}

char *repeat_command(const struct judged_case *judged)
{
	return run_command(judged->result->begin.source, &judged->source->run->run);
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
	int width = 0;

	for (size_t i = 0; i < finding->evidence_count; i++)
		width = (int)max_i64(width,
				     (int64_t)strlen(evidence_time(result, finding, i).text));
	fprintf(out, "      %s\n", finding->message);
	for (size_t i = 0; i < finding->evidence_count; i++)
		fprintf(out, "        %*s  %s\n", width, evidence_time(result, finding, i).text,
			finding->evidence[i].text);
	fprintf(out, "      %s\n", finding->rule->clause);
	if (finding->waiver)
		fprintf(out, "      Waived: %s\n", finding->waiver);
}

static int weight_of(const struct finding *finding)
{
	return (int)finding->verdict + (finding->waiver ? 0 : VERDICT_COUNT);
}

const struct finding *leading_finding(const struct case_result *result)
{
	const struct finding *leading = NULL;

	for (size_t i = 0; i < result->finding_count; i++) {
		if (!leading || weight_of(&result->findings[i]) > weight_of(leading))
			leading = &result->findings[i];
	}
	return leading;
}
