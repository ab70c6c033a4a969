/* What the terminal shows after a run: the first findings of each rule, then the summary. */
#include "harness/rules/quota.h"
#include "harness/util/must_exist.h"
#include "reports/case_words.h"
#include "reports/terminal/colour.h"
#include "reports/terminal/summary.h"

/* Repeats stop at the first limit, and a rule's first finding only at the second. */
#define MAX_SHOWN_PER_KIND 3
#define MAX_SHOWN_WITH_REPEATS 12
#define MAX_SHOWN 40
#define MAX_SHOWN_DOUBTS 5

struct terminal {
	const struct report *report;
	bool colour;
	/* Held back until every timeline has proved sound. */
	FILE *held;
	char *text;
	size_t length;
	struct quota quota;
	uint64_t findings;
	uint64_t findings_shown;
	uint64_t errors;
	uint64_t doubts;
};

static void show(struct terminal *terminal, const struct judged_case *judged,
		 const struct finding *finding)
{
	const struct case_result *result = judged->result;
	char *title = case_title(terminal->report, judged);
	char *command = repeat_command(judged);
	char *fallback = fallback_command(judged);

	fprintf(terminal->held, "%s  %s",
		painted_verdict(finding ? finding->verdict : result->verdict, terminal->colour)
			.text,
		title);
	if (finding) {
		fprintf(terminal->held, "  %s\n", finding->rule->name);
		finding_print(terminal->held, result, finding);
	} else {
		fprintf(terminal->held, "\n      %s\n", result->reason);
	}
	fprintf(terminal->held, "      Repeat it: %s\n", command);
	if (fallback)
		fprintf(terminal->held, "      " FALLBACK_LABEL " %s\n", fallback);
	fputc('\n', terminal->held);
	free(fallback);
	free(command);
	free(title);
}

static void add_case(void *state, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;
	struct terminal *terminal = state;

	for (size_t i = 0; i < result->rule_count; i++)
		terminal->findings += result->rules[i].findings;
	for (size_t i = 0; i < result->finding_count; i++) {
		uint64_t earlier = quota_count_finding(&terminal->quota, &result->findings[i]);

		if (earlier < MAX_SHOWN_PER_KIND &&
		    terminal->findings_shown < (earlier ? MAX_SHOWN_WITH_REPEATS : MAX_SHOWN)) {
			show(terminal, judged, &result->findings[i]);
			terminal->findings_shown++;
		}
	}
	if ((result->verdict == VERDICT_ERROR && terminal->errors++ < MAX_SHOWN_DOUBTS) ||
	    (result->verdict == VERDICT_INCONCLUSIVE && terminal->doubts++ < MAX_SHOWN_DOUBTS))
		show(terminal, judged, NULL);
}

static void finish(void *state)
{
	struct terminal *terminal = state;
	FILE *out = terminal->report->terminal;

	if (!out)
		return;
	fflush(terminal->held);
	fprintf(out, "\n%s", terminal->text);
	if (terminal->findings > terminal->findings_shown)
		fprintf(out, "The reports have %s.\n\n",
			counted(terminal->findings - terminal->findings_shown, "more finding")
				.text);
	summary_print(out, terminal->report, terminal->colour);
	fflush(out);
}

static void *open_terminal(struct report *report)
{
	struct terminal *terminal = must_alloc(1, sizeof(*terminal));

	terminal->report = report;
	terminal->colour = report->terminal && stream_takes_colour(report->terminal);
	terminal->held = must_exist(open_memstream(&terminal->text, &terminal->length));
	return terminal;
}

static void close_terminal(void *state)
{
	struct terminal *terminal = state;

	fclose(terminal->held);
	free(terminal->text);
	free(terminal);
}

const struct format terminal_format = { open_terminal, add_case, NULL, finish, close_terminal };
