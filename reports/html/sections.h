/* The parts of the page. Those that take a report show its slots side by side. */
#pragma once

#include "reports/report.h"

void write_heading(FILE *out, const struct report *report);
void write_shutdown_tables(FILE *out, const struct report *report);
void write_plots(FILE *out, const struct report *report);
void write_rules(FILE *out, const struct report *report);
void write_untested_rules(FILE *out, const struct report *report);
void write_waivers(FILE *out, const struct report *report);

/* A troubled case as an open card; any other as a line that unfolds. */
void write_case(FILE *out, const struct report *report, const struct judged_case *judged,
		bool with_waveform);

/* A row for a case that was skipped or inconclusive. */
void write_untested_case(FILE *out, const struct report *report, const struct judged_case *judged);

/* More would be cut off on paper. */
#define MAX_SLOT_COLUMNS 4

/* A table's head, with a column for each of these slots. `first` is HTML for the columns before. */
void write_slot_columns(FILE *out, const struct slot_report *slots, size_t count,
			const char *first);
