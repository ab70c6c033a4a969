/* Every requirement with each slot's verdict, and room for a signature. */
#include "reports/html/markup.h"
#include "reports/html/sections.h"

static void write_tally(FILE *out, const struct requirement_tally *tally)
{
	markup(out, "<span class=\"n\">");
	markup_verdict(out, tally->verdict);
	markup(out, "</span>");
	if (tally->verdict == VERDICT_PASS)
		markup(out, "<small>in %s%s</small>", counted(tally->cases_checked, "case").text,
		       tally->cases_undecided
			       ? phrase("; %s undecided", grouped(tally->cases_undecided).text).text
			       : "");
	if (tally->cases_broken && tally->cases_waived == tally->cases_broken)
		markup(out, "<small>waived</small>");
	if (tally->reason)
		markup(out, "<small>%s</small>", tally->requirement->unobservable ?: tally->reason);
}

/* With many slots, only the heaviest verdict is spelt out, and the others are counted. */
static void write_slots_together(FILE *out, const struct report *report, size_t index)
{
	markup(out, "<td>");
	for (int verdict = VERDICT_COUNT - 1, shown = 0; verdict >= 0; verdict--) {
		const struct slot_report *first = NULL;
		uint64_t count = 0;

		for (size_t i = 0; i < report->slot_count; i++) {
			if ((int)report->slots[i].requirements.each[index].verdict != verdict)
				continue;
			first = first ?: &report->slots[i];
			count++;
		}
		if (first && !shown++)
			write_tally(out, &first->requirements.each[index]);
		if (first)
			markup(out, "<small>%s in %s, first %s</small>", verdict_name(verdict),
			       counted(count, "slot").text, first->name);
	}
}

static void write_row(FILE *out, const struct report *report, size_t index)
{
	const struct requirement *requirement =
		report->slots[0].requirements.each[index].requirement;

	markup(out, "<tr id=\"r%d\"><td><code>%s</code>%s<small>%s</small><td class=\"what\">%s",
	       (int)index, requirement->name, requirement->advisory ? " (should)" : "",
	       requirement->clause, requirement->statement);
	if (report->slot_count > MAX_SLOT_COLUMNS)
		write_slots_together(out, report, index);
	for (size_t i = 0; report->slot_count <= MAX_SLOT_COLUMNS && i < report->slot_count; i++) {
		markup(out, "<td>");
		write_tally(out, &report->slots[i].requirements.each[index]);
	}
	markup(out, "\n");
}

static void write_totals(FILE *out, const struct slot_report *slot, bool with_links)
{
	uint64_t counts[VERDICT_COUNT] = { 0 };
	int linked = 0;

	for (size_t i = 0; i < slot->requirements.count; i++)
		counts[slot->requirements.each[i].verdict]++;
	markup(out, "<p><b>%s</b>: %s", slot->name, verdicts_phrase(counts).text);
	for (size_t i = 0; with_links && i < slot->requirements.count; i++) {
		const struct requirement_tally *tally = &slot->requirements.each[i];

		if (tally->verdict == VERDICT_FAIL || tally->verdict == VERDICT_WARN)
			markup(out, "%s<a class=\"n\" href=\"#r%d\">%s</a>",
			       linked++ ? ", " : "; broken: ", (int)i, tally->requirement->name);
	}
	markup(out, "</p>\n");
}

void write_requirements(FILE *out, const struct report *report)
{
	static const char columns[] = "<th>Requirement and clause<th class=\"what\">Statement";

	markup(out, "<h2 id=\"requirements\">Requirements</h2>\n");
	for (size_t i = 0; i < report->slot_count; i++)
		write_totals(out, &report->slots[i], report->slot_count <= MAX_SLOT_COLUMNS);
	markup(out, "<div class=\"scroll\"><table class=\"rules requirements\">");
	if (report->slot_count <= MAX_SLOT_COLUMNS)
		write_slot_columns(out, report->slots, report->slot_count, columns);
	else
		write_slot_columns(out, NULL, 0, phrase("%s<th>Slots", columns).text);
	for (size_t i = 0; i < report->slots[0].requirements.count; i++)
		write_row(out, report, i);
	markup(out, "</table></div>\n<p>Checked by ________________________ on ____________</p>\n");
}
