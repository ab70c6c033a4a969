/* compare.html: one file in the style of report.html, with no script and nothing to fetch. */
#include "harness/util/memory.h"
#include "harness/util/text.h"
#include "harness/util/version.h"
#include "reports/compare/formats.h"
#include "reports/html/histogram_plot.h"
#include "reports/html/markup.h"
#include "reports/html/sections.h"

#define WIDTH 340
#define HEIGHT 124
#define LEFT 54
#define RIGHT 336
#define OLD_TOP 6
#define NEW_TOP 62
#define BARS_HEIGHT 46

static const char own_style[] =
	".old .bins{stroke:#8793a3}figure.fail .new .bins{stroke:var(--c)}figure h3 .v{float:right}"
	".changes,.sides{table-layout:fixed}.changes td,.sides td{overflow-wrap:anywhere}"
	".changes th:first-child{width:54%}.changes td "
	"code{font-weight:600;display:inline-block}\n";

static const enum verdict colour_of_change[CHANGE_KIND_COUNT] = {
	[CHANGE_NEW_FAILURE] = VERDICT_FAIL,	      [CHANGE_LOST_RULE] = VERDICT_FAIL,
	[CHANGE_NEW_WARNING] = VERDICT_WARN,	      [CHANGE_MENDED] = VERDICT_PASS,
	[CHANGE_NOT_RETESTED] = VERDICT_INCONCLUSIVE, [CHANGE_STILL_FOUND] = VERDICT_WARN,
	[CHANGE_GAINED_RULE] = VERDICT_PASS,
};

static const enum verdict colour_of_shift[] = {
	[SHIFT_UNSURE] = VERDICT_INCONCLUSIVE,
	[SHIFT_FASTER] = VERDICT_PASS,
	[SHIFT_SLOWER] = VERDICT_FAIL,
};

static void write_side(FILE *out, const char *label, const struct run_profile *run,
		       const struct slot_report *slot)
{
	char *folder = text_cleaned(run->folder);

	markup(out, "<tr><th>%s<td>%s<small><code>%s/%s</code>, %s</small>\n", label,
	       drive_phrase(slot).text, folder, slot->name, campaign_phrase(slot).text);
	free(folder);
}

static void write_changes(FILE *out, enum change_kind kind, const struct change_list *list)
{
	if (!list->count)
		return;
	markup(out,
	       "<h2>%s <b class=\"v %s\">%s</b></h2>\n<table class=\"changes %s\"><thead><tr><th>%s"
	       "<th>Old<th>New</thead>\n",
	       change_words(kind)->title, verdict_name(colour_of_change[kind]),
	       grouped(list->count).text, change_words(kind)->key,
	       kind == CHANGE_CHOICE ? "Choice" : "Rule");
	for (size_t i = 0; i < list->count; i++) {
		const struct run_change *change = &list->entries[i];

		if (!change_leads_its_group(kind, list, i))
			continue;
		markup(out, kind == CHANGE_CHOICE ? "<tr><td>%s" : "<tr><td><code>%s</code>",
		       change->name);
		for (size_t later = i + 1; later < list->count; later++) {
			if (changes_read_alike(kind, change, &list->entries[later]))
				markup(out, ", <code>%s</code>", list->entries[later].name);
		}
		if (change->finding_kind[0])
			markup(out, " (%s)", change->finding_kind);
		markup(out, "<small>%s</small><td>%s<td>%s\n", change->detail, change->old,
		       change->new);
	}
	markup(out, "</table>\n");
}

static struct span shared_range(const struct histogram *a, const struct histogram *b)
{
	struct span first = histogram_plot_range(a->count ? a : b);
	struct span second = histogram_plot_range(b->count ? b : a);

	return (struct span){ min_i64(first.first_ns, second.first_ns),
			      max_i64(first.last_ns, second.last_ns) };
}

static void draw_side(FILE *out, const char *label, const struct histogram_frame *frame,
		      const struct histogram *histogram)
{
	markup(out, "<g class=\"%s\"><text x=\"0\" y=\"%d\">%s</text>", label, frame->bottom - 4,
	       label);
	if (histogram->count)
		histogram_plot_bars(out, frame, histogram);
	else
		markup(out, "<text x=\"%d\" y=\"%d\">not measured</text>", frame->left,
		       frame->bottom - 4);
	markup(out, "</g>");
}

static void write_shift(FILE *out, enum quantity quantity, const struct time_shift *shift)
{
	const struct span range = shared_range(&shift->old.most, &shift->new.most);
	const struct histogram_frame old = { LEFT, RIGHT, OLD_TOP, OLD_TOP + BARS_HEIGHT, range };
	const struct histogram_frame new = { LEFT, RIGHT, NEW_TOP, NEW_TOP + BARS_HEIGHT, range };
	const char *title = quantity_words(quantity)->title;

	markup(out,
	       "<figure class=\"%s\"><h3><b class=\"v\">%s</b>%s</h3>"
	       "<svg viewBox=\"0 0 %d %d\" role=\"img\" aria-label=\"%s\">",
	       verdict_name(colour_of_shift[shift->verdict]), shift_verdict_name(shift->verdict),
	       title, WIDTH, HEIGHT, title);
	draw_side(out, "old", &old, &shift->old.most);
	draw_side(out, "new", &new, &shift->new.most);
	histogram_plot_axis(out, &new);
	markup(out, "</svg><p>%s</p><small>Old: %s</small><small>New: %s</small></figure>\n",
	       shift_phrase(shift).text, sample_phrase(&shift->old).text,
	       sample_phrase(&shift->new).text);
}

static void write_times(FILE *out, const struct slot_comparison *slot, double tolerance)
{
	bool any = false;

	markup(out,
	       "<h2>Times</h2>\n<p class=\"dim\">The tolerance is %s. Each histogram counts the "
	       "most "
	       "that a time can have been, in the cases that measured it in both runs. The two "
	       "share a logarithmic scale.</p>\n<div class=\"plots\">\n",
	       phrase("%g%%", 100 * tolerance).text);
	for (int verdict = SHIFT_SLOWER; verdict >= 0; verdict--) {
		for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
			const struct time_shift *shift = &slot->times[quantity];

			if ((int)shift->verdict != verdict || !shift_is_shown(shift))
				continue;
			write_shift(out, quantity, shift);
			any = true;
		}
	}
	markup(out, "%s</div>\n", any ? "" : "No time was measured.");
}

/* The table of report.html, with the two runs in the place of two slots. */
static void write_both_tables(FILE *out, const struct slot_comparison *slot)
{
	char old_name[] = "old", new_name[] = "new";
	struct report both = { .slots = must_alloc(2, sizeof(*both.slots)), .slot_count = 2 };

	both.slots[0] = *slot->old->report;
	both.slots[0].name = old_name;
	both.slots[1] = *slot->new->report;
	both.slots[1].name = new_name;
	write_shutdown_tables(out, &both);
	free(both.slots);
}

static void write_slot(FILE *out, const struct comparison *comparison,
		       const struct slot_comparison *slot)
{
	markup(out, "<section><h2>Slot %s</h2>\n<table class=\"facts sides\">\n",
	       slot_names_phrase(slot).text);
	write_side(out, "Old", comparison->old, slot->old->report);
	write_side(out, "New", comparison->new, slot->new->report);
	markup(out, "</table>\n");
	for (int kind = 0; kind < CHANGE_KIND_COUNT; kind++)
		write_changes(out, kind, &slot->changes[kind]);
	write_times(out, slot, comparison->tolerance);
	write_both_tables(out, slot);
	markup(out, "</section>\n");
}

void comparison_write_page(FILE *out, const struct comparison *comparison)
{
	enum verdict verdict = comparison_verdict(comparison);

	markup(out,
	       "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
	       "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
	       "<meta http-equiv=\"Content-Security-Policy\" "
	       "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	       "<title>%s: two runs compared (lastgasp)</title>\n",
	       capital_verdict(verdict).text);
	fprintf(out, "<style>\n%s%s</style></head><body>\n", style_sheet, own_style);
	markup(out,
	       "<header><h1>Two runs compared</h1>\n"
	       "<div class=\"banner %s\"><strong>%s</strong><span>%s</span></div>\n",
	       verdict_name(verdict), capital_verdict(verdict).text,
	       comparison_phrase(comparison).text);
	for (size_t i = 0; i < comparison->caution_count; i++)
		markup(out, "<p class=\"notice\">%s</p>\n", comparison->cautions[i]);
	markup(out, "</header>\n");
	for (size_t i = 0; i < comparison->slot_count; i++)
		write_slot(out, comparison, &comparison->slots[i]);
	markup(out, "<footer><p class=\"dim\">Written by lastgasp " LASTGASP_VERSION
		    " from the timelines of both runs.</p></footer></body></html>\n");
}
