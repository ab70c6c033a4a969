/* One case on the page. */
#include <inttypes.h>

#include "harness/util/memory.h"
#include "harness/util/text.h"
#include "reports/case_files.h"
#include "reports/case_words.h"
#include "reports/html/context.h"
#include "reports/html/markup.h"
#include "reports/html/sections.h"
#include "reports/html/waveform.h"

#define MAX_LISTED_TIMES 8

static void write_finding(FILE *out, const struct judged_case *judged,
			  const struct finding *finding)
{
	const struct case_result *result = judged->result;

	markup(out, "<div class=\"finding\"><p>");
	markup_verdict(out, finding->verdict);
	markup(out, " <code>%s (%s)</code> <b>%s</b></p><ol>", finding->rule->name, finding->kind,
	       finding->message);
	for (size_t i = 0; i < finding->evidence_count; i++)
		markup(out, "<li><code>%s</code>%s", evidence_time(result, finding, i).text,
		       finding->evidence[i].text);
	markup(out, "</ol><small>%s</small>", finding->rule->clause);
	write_finding_context(out, judged, finding, finding == leading_finding(result));
	if (finding->waiver)
		markup(out, "<p class=\"notice\"><b>Waived:</b> %s</p>", finding->waiver);
	markup(out, "</div>\n");
}

static void write_observations(FILE *out, const struct case_result *result)
{
	const char *lead = "Checks: ";

	markup(out, "<small>");
	for (size_t i = 0; i < result->rule_count; i++) {
		const struct rule_tally *tally = &result->rules[i];

		if (tally->checks == 0)
			continue;
		markup(out, "%s%s ×%s", lead, tally->rule->name, grouped(tally->checks).text);
		lead = ", ";
	}
	markup(out, "</small><small>");
	for (size_t i = 0; i < result->measurement_count && i < MAX_LISTED_TIMES; i++)
		markup(out, "%s%s %s", i ? "; " : "",
		       quantity_words(result->measurements[i].quantity)->title,
		       bounds_phrase(result->measurements[i].took).text);
	if (result->measurement_count > MAX_LISTED_TIMES)
		markup(out, "; and %s more",
		       grouped(result->measurement_count + result->measurements_omitted -
			       MAX_LISTED_TIMES)
			       .text);
	markup(out, "</small>");
}

static void write_rule_causes(FILE *out, const struct case_result *result)
{
	for (size_t i = 0; i < result->rule_count; i++) {
		const struct rule_tally *tally = &result->rules[i];

		if (rule_cause_needs_mention(result, tally))
			markup(out, "<small>%s, %s: %s</small>", verdict_name(tally->verdict),
			       tally->rule->name, tally->reason);
	}
}

static void write_links(FILE *out, const struct judged_case *judged)
{
	char *command = repeat_command(judged);
	char *fallback = fallback_command(judged);

	markup(out, "<p>Repeat it: <code class=\"command\">%s</code>", command);
	for (int file = 0; file < CASE_FILE_COUNT; file++) {
		char *uri = judged->files[file] ? path_as_uri(judged->files[file]) : NULL;

		if (uri)
			markup(out, " · <a href=\"./%s\">%s</a>", uri,
			       case_file_words(file)->title);
		free(uri);
	}
	if (fallback)
		markup(out, "<br>" FALLBACK_LABEL " <code class=\"command\">%s</code>", fallback);
	markup(out, "</p>");
	free(fallback);
	free(command);
}

static void write_body(FILE *out, const struct judged_case *judged, bool with_waveform)
{
	const struct case_result *result = judged->result;
	const struct finding *leading = leading_finding(result);

	markup(out, "<p class=\"dim\">%s</p>", result->begin.about);
	if (result->reason[0])
		markup(out, "<p><b>%s</b></p>", result->reason);
	if (leading)
		write_finding(out, judged, leading);
	if (case_has_waveform(result) && with_waveform)
		draw_waveform(out, judged, leading);
	else if (case_has_waveform(result))
		markup(out, "<small>The waveform is left out, to keep this page small.</small>");
	for (size_t i = 0; i < result->finding_count; i++) {
		if (&result->findings[i] != leading)
			write_finding(out, judged, &result->findings[i]);
	}
	write_steps_taken(out, judged);
	write_observations(out, result);
	write_rule_causes(out, result);
	write_links(out, judged);
}

struct phrase case_anchor(const struct report *report, const struct slot_report *slot,
			  uint64_t number)
{
	return phrase("case-%td-%" PRIu64, slot - report->slots + 1, number);
}

void write_case(FILE *out, const struct report *report, const struct judged_case *judged,
		bool with_waveform)
{
	const struct case_result *result = judged->result;
	char *title = case_title(report, judged);

	if (case_is_troubled(result)) {
		markup(out, "<article class=\"%s\" id=\"%s\"><h3>%s</h3>",
		       verdict_name(result->verdict),
		       case_anchor(report, judged->slot, judged->number).text, title);
	} else {
		markup(out, "<details><summary>");
		markup_verdict(out, result->verdict);
		markup(out, " <code>%s</code><span class=\"dim\">%s, %s%s</span></summary>", title,
		       duration_text(result->when.last_ns - result->when.first_ns).text,
		       counted(result->power_cycles, "power cycle").text,
		       result->attempts > 1 ? phrase(", %d attempts", result->attempts).text : "");
	}
	write_body(out, judged, with_waveform);
	markup(out, "</%s>\n", case_is_troubled(result) ? "article" : "details");
	free(title);
}

void write_untested_case(FILE *out, const struct report *report, const struct judged_case *judged)
{
	char *title = case_title(report, judged);

	markup(out, "<tr><td>");
	markup_verdict(out, judged->result->verdict);
	markup(out, "<td>Case <code>%s</code><td>%s\n", title, judged->result->reason);
	free(title);
}
