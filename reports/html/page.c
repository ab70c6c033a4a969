/*
 * report.html: one file, with no script and nothing to fetch. Cases go into lists that each have
 * a budget of bytes, so the page stays under 5 MB however long the run was.
 */
#include "harness/rules/judge/finding_counts.h"
#include "harness/util/must_exist.h"
#include "harness/util/version.h"
#include "reports/html/markup.h"
#include "reports/html/sections.h"
#include "reports/totals.h"

/* What the lists share, less what each slot's tables and plots take. */
#define PAGE_BYTES 4400000
#define BYTES_PER_SLOT 24000
#define LEAST_LIST_BYTES 400000
#define MAX_REPEATS_OF_A_TROUBLE 25

enum list_kind {
	/* The first case with each kind of trouble, which no repeat may crowd out. */
	LIST_FIRST_FAILURES,
	LIST_FIRST_WARNINGS,
	LIST_REPEATED_TROUBLES,
	LIST_UNTESTED,
	LIST_OTHERS,
	LIST_COUNT,
};

static const int budget_percent[LIST_COUNT] = { 20, 8, 17, 5, 50 };

struct list {
	struct outfile *spool;
	int64_t budget_bytes;
	/* The size at which the open slot has had its share. */
	int64_t share_end_bytes;
	/* The share has run out. */
	bool full;
	uint64_t left_out;
};

struct page {
	struct report *report;
	struct list lists[LIST_COUNT];
	/* The open slot's. */
	struct finding_counts finding_counts;
	/* By a distinct finding's `index`: its first case found room. */
	bool *is_on_page;
	size_t distinct_count;
};

/* What a slot does not use goes to those that follow. */
static void share_out(struct page *page, size_t slots_left)
{
	for (struct list *list = page->lists; list < page->lists + LIST_COUNT; list++) {
		int64_t used = outfile_size(list->spool);

		list->share_end_bytes = used + (list->budget_bytes - used) / (int64_t)slots_left;
		list->full = false;
	}
	page->finding_counts = (struct finding_counts){ 0 };
}

static bool try_adding(struct page *page, enum list_kind kind, const struct judged_case *judged,
		       bool with_waveform)
{
	struct list *list = &page->lists[kind];
	char *text = NULL;
	size_t length = 0;
	FILE *held = must_exist(open_memstream(&text, &length));
	bool fits;

	if (kind == LIST_UNTESTED)
		write_untested_case(held, page->report, judged);
	else
		write_case(held, page->report, judged, with_waveform);
	fclose(held);
	/* The table of distinct findings links to such a case, so it may exceed its slot's share.
	 */
	fits = outfile_size(list->spool) + (int64_t)length <=
	       (judged->first_in_report ? list->budget_bytes : list->share_end_bytes);
	if (fits)
		fwrite(text, 1, length, outfile_stream(list->spool));
	free(text);
	return fits;
}

static bool add_to_list(struct page *page, enum list_kind kind, const struct judged_case *judged,
			bool wanted)
{
	struct list *list = &page->lists[kind];

	if (wanted && !list->full) {
		if (try_adding(page, kind, judged, true) || try_adding(page, kind, judged, false))
			return true;
		list->full = kind > LIST_FIRST_WARNINGS;
	}
	list->left_out++;
	return false;
}

static void note_first_case(struct page *page, bool is_on_page)
{
	size_t count = page->report->findings.count;

	page->is_on_page = must_resize(page->is_on_page, count, sizeof(*page->is_on_page));
	while (page->distinct_count < count)
		page->is_on_page[page->distinct_count++] = is_on_page;
}

static void add_case(void *state, const struct judged_case *judged)
{
	const struct case_result *result = judged->result;
	struct page *page = state;
	bool wanted = result->begin.round <= 1 || result->verdict == VERDICT_INCONCLUSIVE;

	if (case_is_troubled(result)) {
		uint64_t earlier = finding_counts_add_case(&page->finding_counts, result);
		enum list_kind first = case_effective_verdict(result, false) >= VERDICT_FAIL
					       ? LIST_FIRST_FAILURES
					       : LIST_FIRST_WARNINGS;
		bool is_repeat = earlier && !judged->first_in_slot;
		bool added = add_to_list(page, is_repeat ? LIST_REPEATED_TROUBLES : first, judged,
					 !is_repeat || earlier <= MAX_REPEATS_OF_A_TROUBLE);

		if (judged->first_in_report)
			note_first_case(page, added);
		return;
	}
	if (result->verdict != VERDICT_PASS)
		add_to_list(page, LIST_UNTESTED, judged, wanted);
	if (result->verdict != VERDICT_SKIP)
		add_to_list(page, LIST_OTHERS, judged, wanted);
}

static void end_slot(void *state, const struct slot_report *slot)
{
	struct page *page = state;
	size_t slots_left = page->report->slot_count - (size_t)(slot - page->report->slots) - 1;

	if (slots_left)
		share_out(page, slots_left);
}

static void copy_list(FILE *out, struct list *list)
{
	outfile_copy_range(list->spool, 0, outfile_size(list->spool), out);
}

static bool has_troubles(struct page *page)
{
	for (int kind = LIST_FIRST_FAILURES; kind <= LIST_FIRST_WARNINGS; kind++) {
		if (page->lists[kind].left_out || outfile_size(page->lists[kind].spool))
			return true;
	}
	return false;
}

static void write_left_out(FILE *out, uint64_t count)
{
	if (count)
		markup(out,
		       "<p class=\"notice\">To stay small, this page leaves out %s here. "
		       "<a href=\"" RESULTS_FILE "\">" RESULTS_FILE "</a> has every case.</p>\n",
		       counted(count, "more case").text);
}

static void write_legend(FILE *out)
{
	markup(out, "<small>In a waveform, a grey column cuts a quiet stretch short, and its "
		    "length is above it. Amber is the time within which an edge fell. A thick grey "
		    "trace could not be read. The pale start of a command is its request on the "
		    "bus. A red flag marks the offending moment.</small>\n");
}

static void write_troubles(FILE *out, struct page *page)
{
	struct list *failures = &page->lists[LIST_FIRST_FAILURES];
	struct list *warnings = &page->lists[LIST_FIRST_WARNINGS];
	struct list *repeated = &page->lists[LIST_REPEATED_TROUBLES];

	if (!has_troubles(page))
		return;
	markup(out, "<h2 id=\"findings\">Findings</h2>\n");
	copy_list(out, failures);
	copy_list(out, warnings);
	write_legend(out);
	if (outfile_size(repeated->spool))
		markup(out, "<p><a href=\"#repeats\">More cases</a> show the same.</p>\n");
	write_left_out(out, failures->left_out + warnings->left_out + repeated->left_out);
}

static void write_untested(FILE *out, struct page *page)
{
	static const char table[] = "<div class=\"scroll\"><table><col><col style=\"width:45%\">"
				    "<thead><tr><th>Verdict<th>What<th>Why</thead>\n";
	struct list *cases = &page->lists[LIST_UNTESTED];

	markup(out, "<h2 id=\"untested\">Skipped or inconclusive</h2>\n");
	fputs(table, out);
	write_case_causes(out, page->report);
	write_untested_rules(out, page->report);
	markup(out, "</table></div>\n");
	if (!outfile_size(cases->spool) && !cases->left_out)
		return;
	markup(out, "<details><summary>Case by case</summary>");
	fputs(table, out);
	copy_list(out, cases);
	markup(out, "</table></div>\n");
	write_left_out(out, cases->left_out);
	markup(out, "</details>\n");
}

static void write_cases(FILE *out, struct page *page)
{
	struct list *repeated = &page->lists[LIST_REPEATED_TROUBLES];

	if (outfile_size(repeated->spool)) {
		markup(out, "<h2 id=\"repeats\">More cases with the same findings</h2>\n");
		copy_list(out, repeated);
	}
	write_untested(out, page);

	markup(out, "<h2 id=\"cases\">Cases with no finding</h2>\n");
	write_legend(out);
	copy_list(out, &page->lists[LIST_OTHERS]);
	write_left_out(out, page->lists[LIST_OTHERS].left_out);
}

static void write_head(FILE *out, const struct report *report)
{
	markup(out,
	       "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
	       "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
	       "<meta http-equiv=\"Content-Security-Policy\" "
	       "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n"
	       "<title>%s: %s (lastgasp)</title>\n",
	       capital_verdict(report_verdict(report)).text, slot_run(report->slots)->campaign);
	fprintf(out, "<style>\n%s</style></head><body>\n", style_sheet);
}

static void finish(void *state)
{
	struct page *page = state;
	struct outfile *output = outfile_open(&page->report->folder, PAGE_FILE);
	FILE *out = outfile_stream(output);

	write_head(out, page->report);
	write_heading(out, page->report, page->is_on_page);
	markup(out, "<nav>");
	if (has_troubles(page))
		markup(out, "<a href=\"#findings\">Findings</a>");
	markup(out, "<a href=\"#table\">SHST by ISH</a><a href=\"#times\">Times</a>");
	if (has_data(page->report))
		markup(out, "<a href=\"#data\">Data</a>");
	markup(out, "<a href=\"#rules\">Rules</a><a href=\"#requirements\">Requirements</a>"
		    "<a href=\"#untested\">Skipped or inconclusive</a><a "
		    "href=\"#cases\">Cases</a></nav>\n");
	write_troubles(out, page);
	write_shutdown_tables(out, page->report);
	write_command_tables(out, page->report);
	write_plots(out, page->report);
	write_data(out, page->report);
	write_rules(out, page->report);
	write_requirements(out, page->report);
	write_waivers(out, page->report);
	write_cases(out, page);
	markup(out, "<footer><p class=\"dim\">Written by lastgasp " LASTGASP_VERSION
		    " from the timelines beside this file.</p></footer></body></html>\n");
	outfile_commit(output, true);
	outfile_close(output);
}

static void *open_page(struct report *report)
{
	struct page *page = must_alloc(1, sizeof(*page));
	int64_t bytes = max_i64(PAGE_BYTES - BYTES_PER_SLOT * (int64_t)report->slot_count,
				LEAST_LIST_BYTES);

	page->report = report;
	for (int kind = 0; kind < LIST_COUNT; kind++) {
		page->lists[kind].spool = outfile_open_spool(&report->folder);
		page->lists[kind].budget_bytes = bytes * budget_percent[kind] / 100;
	}
	share_out(page, report->slot_count);
	return page;
}

static void close_page(void *state)
{
	struct page *page = state;

	for (int kind = 0; kind < LIST_COUNT; kind++)
		outfile_close(page->lists[kind].spool);
	free(page->is_on_page);
	free(page);
}

const struct format html_format = { open_page, add_case, end_slot, finish, close_page };
