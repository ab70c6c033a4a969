/* Which cases to run, and how often. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "harness/plan/case/case.h"

#define DEFAULT_SEED 1

struct waiver {
	char *rule;
	/* A pattern as in the timeline's WAIVER event; "*" by default. */
	char *cases;
	char *reason;
};

struct campaign {
	char *name;
	/* In the order given, each once, with unique names. */
	struct case_list list;
	/* So many rounds; or, if `repeat_for_ns` is not 0, rounds until that time has passed. */
	uint64_t repeat;
	int64_t repeat_for_ns;
	uint64_t seed;
	bool stop_on_failure;
	struct waiver *waivers;
	size_t waiver_count;
	/* Those about a command hold in every case that has its label. */
	struct expectation_list expect;
	/* Patterns of rules and of ids. */
	char **required;
	size_t required_count;
};

/*
 * `what` is a campaign file, a case file, a built-in campaign, or the name or pattern of built-in
 * cases, with or without parameters. Returns NULL with "file:line:column: cause; fix".
 */
struct campaign *campaign_load(const char *what, struct problem *problem);

/* The same for what a campaign or case file at `path` holds. It reads the files that it names. */
struct campaign *campaign_parse(const char *path, struct bytes content, struct problem *problem);

/* Replaces its `repeat` with a number of rounds or a duration. `where` starts an error's message.
 */
int campaign_set_repeat(struct campaign *campaign, const char *where, const char *text,
			struct problem *problem);

/* Adds the `waivers` of the file at `path` after its own. */
int campaign_add_waivers(struct campaign *campaign, const char *path, struct problem *problem);

/* A campaign with no cases and only those waivers, for runs whose timelines have these ids. */
struct campaign *campaign_load_waivers(const char *path, char *const *ids, size_t id_count,
				       struct problem *problem);

void campaign_free(struct campaign *campaign);

/*
 * Calls `visit`, unless it is NULL, for each expectation as a timeline stores it: with the name of
 * its case, or with "" for the whole run. Returns how many there are.
 */
size_t campaign_each_expectation(const struct campaign *campaign,
				 void (*visit)(const struct expect_event *expect, void *context),
				 void *context);
