/* What every format is written from. */
#pragma once

#include "harness/rules/expect/lab_rules.h"
#include "harness/rules/results.h"
#include "reports/case_context.h"
#include "reports/causes.h"
#include "reports/data_totals.h"
#include "reports/distinct.h"
#include "reports/requirement_verdicts.h"
#include "reports/store/outfile.h"
#include "reports/store/sources.h"

#define SLOT_TEXT_BYTES 4096

/* One drive's result: that of one timeline, or of the shards of one campaign. */
struct command_table {
	/* NULL until an out-of-band Admin command has been answered. The slot owns it. */
	struct command_tallies *tallies;
	int controllers;
	/* The three fields that follow are from Identify Controller. */
	bool identified;
	uint16_t oacs;
	uint8_t lpa;
	uint32_t sanicap;
	/* By Admin opcode: the Optionally Supported Command List has it; it should, and does not.
	 */
	bool listed[UINT8_MAX + 1];
	bool unlisted[UINT8_MAX + 1];
};

struct slot_report {
	/* Unique in the report, and the name of its folder. */
	char *name;
	/* In the order of their shards. The first speaks for the bench and the drive. */
	struct source **sources;
	size_t source_count;
	/* The first thing that went wrong with the rig or with the set of shards; or "". */
	char error[SLOT_TEXT_BYTES];
	/* Says so if the drive ran only a part of the campaign; or "". */
	char note[SLOT_TEXT_BYTES];

	/* The rest is whole only once the slot's last case has been judged. */
	enum verdict verdict;
	/* The verdict as the exit code sees it; see `case_effective_verdict`. */
	enum verdict standing;
	/* A timeline of it was stopped at a failure. */
	bool stopped;
	/* The signal that interrupted it, or 0. */
	int signal;
	int64_t duration_ns;
	int64_t ended_unix_ms;
	uint64_t power_cycles;
	/* Those that were made in cases. */
	uint64_t checks;
	uint64_t case_count;
	uint64_t cases[VERDICT_COUNT];
	uint64_t waived_cases;
	/* Of several shards, the worst figures. `reads` is 0 if none were recorded. */
	struct sampling sampling;
	/* From a response to the next request: the bench's, and what the run kept. The longest. */
	int64_t bench_command_gap_ns;
	int64_t command_gap_ns;
	/* What the judge noticed, each sentence once. The slot owns them. */
	char **notes;
	size_t note_count;
	struct distinct_list findings;
	struct cause_list causes;
	/* Every rule, in the order of `rule_at` and then of `lab_rules`. The slot owns the reasons.
	 */
	struct rule_tally *rules;
	size_t rule_count;
	/* The report's, and the slot's own sums for them so far. */
	struct lab_rules *lab_rules;
	struct rule_tally *lab_tallies;
	size_t lab_tally_count;
	/* The places in `rules` of those that are required and undecided, and a sentence on them.
	 */
	size_t *unmet;
	size_t unmet_count;
	char unmet_text[SLOT_TEXT_BYTES];
	struct requirement_tallies requirements;
	struct data_totals data;
	/* As major << 8 | minor; 0 if no endpoint gave one. */
	int mi_revision;
	struct table_cell table[TABLE_ROWS][2][2];
	struct command_table commands;
	struct time_series times[QUANTITY_COUNT];
};

struct report {
	struct folder folder;
	FILE *terminal;
	struct slot_report *slots;
	size_t slot_count;
	bool strict;
	struct lab_rules lab_rules;
	/* Known once every slot has been judged. */
	int exit_code;
	/* Over all slots. They grow with each case, before the formats get it. */
	struct distinct_list findings;
	struct cause_list causes;
};

static inline const struct run_event *slot_run(const struct slot_report *slot)
{
	return &slot->sources[0]->run->run;
}

static inline const struct identify *slot_drive(const struct slot_report *slot)
{
	return &slot->sources[0]->drive;
}

enum case_file {
	CASE_FILE_VCD,
	CASE_FILE_IDENTIFY,
	CASE_FILE_SMART,
	CASE_FILE_EVENT_LOG,
	CASE_FILE_TELEMETRY,
	CASE_FILE_CONTROLLER_TELEMETRY,
	CASE_FILE_BAD_BLOCKS,
	CASE_FILE_COUNT,
};

struct judged_case {
	const struct slot_report *slot;
	const struct source *source;
	const struct case_result *result;
	enum verdict standing;
	/* Its place among the slot's cases, from 1. */
	uint64_t number;
	/* It has the first finding of some kind in its slot; in the whole report. */
	bool first_in_slot;
	bool first_in_report;
	/* The wall clock at the timeline's time 0. */
	int64_t epoch_unix_ms;
	const struct trace *trace;
	const struct case_context *context;
	/* By `enum page_kind`; empty where none was recorded. */
	struct bytes pages[2];
	/* Paths inside the report's folder; NULL for a file that was not kept. */
	char *files[CASE_FILE_COUNT];
};

/* Gets each slot's cases in order and then its end, one slot after another. */
struct format {
	void *(*open)(struct report *report);
	void (*add_case)(void *state, const struct judged_case *judged);
	/* May be NULL. */
	void (*end_slot)(void *state, const struct slot_report *slot);
	void (*finish)(void *state);
	/* Also comes with no `finish` before it, and then leaves no file behind. */
	void (*close)(void *state);
};

extern const struct format results_format;
extern const struct format junit_format;
extern const struct format ocp_format;
extern const struct format html_format;
extern const struct format terminal_format;
