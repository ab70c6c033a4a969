/* Running campaigns on virtual benches through the program, and reading their results. */
#pragma once

#include <stdbool.h>

#include "tests/support/program.h"

struct run {
	struct outcome outcome;
	const char *out;
	/* NULL if the run wrote no results.json. */
	struct json_object *results;
};

/* A bench file with one slot, "bay", whose `virtual:` map holds these keys. */
const char *virtual_bench(const char *keys);

/* A folder that does not exist yet. */
const char *fresh_folder(void);

/* Reads what a command left in a folder. */
struct run run_in(const char *out, struct outcome outcome);

/* Runs a campaign on that bench, into a fresh folder. */
struct run run_virtual(const char *campaign, const char *keys, int seed);

/* Of the first slot. */
const char *rule_verdict(const struct run *run, const char *rule);
int64_t rule_checks(const struct run *run, const char *rule);

/* A slot's cases, as a line "name verdict" for each, in their order. */
const char *case_verdicts(const struct run *run, int slot);

/* The first slot's timeline. */
const char *timeline_text(const struct run *run);

int count_occurrences(const char *text, const char *part);
