/* Where the judge collects what the rules record. Rules use record.h instead. */
#pragma once

#include "harness/rules/rule.h"

#define KEPT_FINDINGS_PER_KIND 3

struct rule_count {
	uint64_t checks;
	uint64_t failures;
	uint64_t warnings;
	/* Literals, or NULL. */
	const char *assumption;
	const char *miss;
};

/* What was recorded during one stretch of the timeline. */
struct rule_results {
	/* By rule index. */
	struct rule_count *counts;
	/* Without it they are all 0, as they are between most cases. */
	bool has_counts;
	/* A rule has had a check that the case's own steps caused. */
	bool has_own_check;
	struct finding *findings;
	size_t finding_count;
	size_t finding_room;
	struct measurement *measurements;
	size_t measurement_count;
	size_t measurement_room;
	uint64_t measurements_omitted;
	struct time_series times[QUANTITY_COUNT];
	struct table_cell table[TABLE_ROWS][2][2];
	struct command_tallies commands;
	/* The first rig error, or "". */
	char error[512];
};

struct result_sink {
	/* The results of the open case, or those for the time between cases. */
	struct rule_results *results;
	/* Between a case's first step and the end of its last. */
	bool in_steps;
	/* A scratch finding, which takes the text of findings that are counted but not kept. */
	struct finding spare;
	/* If set, it takes those findings instead, for a watcher to be told of. */
	struct rule_results *surplus;
	/* The first note of each kind. */
	struct {
		const char *kind;
		char text[240];
	} notes[SLOT_MAX_NOTES];
	size_t note_count;
};

void rule_results_init(struct rule_results *results);
void rule_results_release(struct rule_results *results);
void rule_results_clear(struct rule_results *results);

/*
 * Returns room for one more finding of that rule and kind, or NULL if the limit for them is
 * reached.
 */
struct finding *rule_results_add_finding(struct rule_results *results, const struct rule_info *rule,
					 enum verdict verdict, const char *kind);

/* The same with no limit. */
struct finding *rule_results_append_finding(struct rule_results *results);

void rule_results_add_measurement(struct rule_results *results,
				  const struct measurement *measurement);

/* Keeps the first error only. */
void rule_results_set_error(struct rule_results *results, const char *text);

/* Adds the counts, the table and the error of `from`. */
void rule_results_add_counts(struct rule_results *results, const struct rule_results *from);

/* Adds the checks of `from` that were not findings, and its remarks. */
void rule_results_add_passes(struct rule_results *results, const struct rule_results *from);

/* Adds the findings of `from`, each as one check, and its error. */
void rule_results_add_findings(struct rule_results *results, const struct rule_results *from);
