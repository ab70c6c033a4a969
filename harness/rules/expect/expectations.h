/* The expectations on a timeline, and how they fare in the open case. */
#pragma once

#include "harness/rules/expect/lab_rules.h"
#include "harness/rules/judge/rule_results.h"

struct expectations;

struct expectations *expectations_new(void);
void expectations_free(struct expectations *all);

/* Takes the rules from `rules`, which outlasts it. Call it before the first event. */
void expectations_share_rules(struct expectations *all, struct lab_rules *rules);

/* Takes every event, after the world has. `results` is the open case's, or NULL if none is open. */
void expectations_follow(struct expectations *all, const struct world *world,
			 const struct event *event, struct rule_results *results);

/* Voids what the open case has shown. */
void expectations_forget_case(struct expectations *all);

/* One for each id. They last until the next call. */
struct lab_tallies {
	const struct rule_tally *each;
	size_t count;
};

/*
 * Judges the open case as if it ended now with these `times`, and adds the findings about them to
 * `results`. It changes no later result.
 */
struct lab_tallies expectations_conclude_case(struct expectations *all,
					      const struct time_series *times,
					      enum case_outcome outcome,
					      struct rule_results *results);

/*
 * The open case is unfinished and will be run again. Adds the findings about its times so far to
 * `results`, and counts its failures in each conclusion until `expectations_end_case`.
 */
void expectations_carry_failures(struct expectations *all, const struct time_series *times,
				 struct rule_results *results);
void expectations_end_case(struct expectations *all);

/* A conclusion for a whole run. An id that is judged only within cases is `skip` here. */
struct lab_tallies expectations_conclude_run(struct expectations *all,
					     const struct time_series *times,
					     struct rule_results *results);
