/* The parts of the page. Those that take a report show its slots side by side. */
#pragma once

#include "reports/words.h"

/* `is_on_page` says, by a distinct finding's `index`, whether its first case can be linked to. */
void write_heading(FILE *out, const struct report *report, const bool *is_on_page);
void write_distinct_findings(FILE *out, const struct report *report, const bool *is_on_page);

void write_shutdown_tables(FILE *out, const struct report *report);
void write_command_tables(FILE *out, const struct report *report);
/* Whether the rule of that cell has had a check. */
bool table_cell_was_judged(const struct slot_report *slot, int row, bool ish, bool accesses_media);
void write_table_cell(FILE *out, const struct table_cell *cell, bool judged);
void write_plots(FILE *out, const struct report *report);
bool has_data(const struct report *report);
void write_data(FILE *out, const struct report *report);
void write_rules(FILE *out, const struct report *report);
void write_requirements(FILE *out, const struct report *report);
void write_untested_rules(FILE *out, const struct report *report);
void write_case_causes(FILE *out, const struct report *report);
void write_waivers(FILE *out, const struct report *report);

/* A troubled case as an open card; any other as a line that unfolds. */
void write_case(FILE *out, const struct report *report, const struct judged_case *judged,
		bool with_waveform);

/* The `id` of a troubled case's card. It is made of numbers, so no name can steer it. */
struct phrase case_anchor(const struct report *report, const struct slot_report *slot,
			  uint64_t number);

/* A row for a case that was skipped or inconclusive. */
void write_untested_case(FILE *out, const struct report *report, const struct judged_case *judged);

/* More would be cut off on paper. */
#define MAX_SLOT_COLUMNS 4

/* A table's head, with a column for each of these slots. `first` is HTML for the columns before. */
void write_slot_columns(FILE *out, const struct slot_report *slots, size_t count,
			const char *first);
