/* The files that are kept for single cases, in SLOT/cases: a waveform, and the raw pages. */
#pragma once

#include "harness/rules/judge/finding_counts.h"
#include "reports/report.h"

/* One slot's. A soak keeps files for its first round, and for the first of each trouble. */
struct case_files {
	struct folder *folder;
	struct finding_counts finding_counts;
};

/* Writes the files that the case is due, and puts their names in `judged->files`. */
void case_files_write(struct case_files *files, struct judged_case *judged);

/* Frees those names. */
void case_files_forget(struct judged_case *judged);

/* A file's name as a relative URI, which the caller frees. */
char *path_as_uri(const char *path);

/* The run as a whole is listed as a case, but has no events of its own. */
bool case_has_waveform(const struct case_result *result);

struct case_file_words {
	const char *key;
	const char *title;
	const char *ending;
};

const struct case_file_words *case_file_words(enum case_file file);
