#include "harness/rules/expect/expectations.h"

#include <string.h>

#include "harness/rules/expect/trial.h"
#include "harness/util/memory.h"

struct stored_expectation {
	struct expectation expected;
	const struct rule_info *rule;
	/* "" for the whole run. */
	char *case_name;
};

struct expectations {
	struct lab_rules own_rules;
	struct lab_rules *rules;
	struct stored_expectation *stored;
	size_t count;
	/* The list is closed once a case has begun, since trials point into it. */
	bool closed;
	/* Those of the open case, and whether its steps are over. */
	struct expectation_trial *trials;
	size_t trial_count;
	bool steps_ended;
	/* The latest conclusion, and the memory behind its reasons. */
	struct expectation_trial *concluded;
	struct rule_tally *tallies;
	size_t tally_count;
	/* The failures of an unfinished case, which count in its next run. */
	struct rule_tally *carried;
	size_t carried_count;
};

struct expectations *expectations_new(void)
{
	struct expectations *all = must_alloc(1, sizeof(*all));

	all->rules = &all->own_rules;
	return all;
}

void expectations_free(struct expectations *all)
{
	if (!all)
		return;
	for (size_t i = 0; i < all->count; i++)
		free(all->stored[i].case_name);
	lab_rules_release(&all->own_rules);
	free(all->stored);
	free(all->trials);
	free(all->concluded);
	free(all->tallies);
	free(all->carried);
	free(all);
}

void expectations_share_rules(struct expectations *all, struct lab_rules *rules)
{
	all->rules = rules;
}

static void store(struct expectations *all, const struct expect_event *event)
{
	if (all->closed || all->count == TIMELINE_MAX_EXPECTATIONS)
		return;
	all->stored = must_resize(all->stored, all->count + 1, sizeof(*all->stored));
	all->stored[all->count++] = (struct stored_expectation){
		.expected = event->expected,
		.rule = lab_rules_add(all->rules, &event->expected),
		.case_name = must_copy_text(event->case_name),
	};
}

static void close_list(struct expectations *all)
{
	if (all->closed)
		return;
	all->closed = true;
	all->trials = must_alloc(all->count + 1, sizeof(*all->trials));
	all->concluded = must_alloc(all->count + 1, sizeof(*all->concluded));
	all->tallies = must_alloc(all->count + 1, sizeof(*all->tallies));
	all->carried = must_alloc(all->count + 1, sizeof(*all->carried));
}

static struct expectation_trial trial_of(const struct stored_expectation *stored)
{
	return (struct expectation_trial){ .expected = &stored->expected, .rule = stored->rule };
}

static bool is_for_the_run(const struct expectation_trial *trial)
{
	/* `expected` is the first member of `struct stored_expectation`. */
	return !*((const struct stored_expectation *)trial->expected)->case_name;
}

/* A campaign's maximum is judged in every case, so that its finding is where the slow time is. */
static void begin_case(struct expectations *all, const char *name)
{
	close_list(all);
	all->trial_count = 0;
	all->steps_ended = false;
	for (size_t i = 0; i < all->count; i++) {
		const struct stored_expectation *stored = &all->stored[i];

		if (*stored->case_name ? strcmp(stored->case_name, name) == 0
				       : stored->expected.kind == EXPECT_MAX)
			all->trials[all->trial_count++] = trial_of(stored);
	}
}

static void begin_attempt(struct expectation_trial *trial)
{
	*trial = (struct expectation_trial){ .expected = trial->expected,
					     .rule = trial->rule,
					     .checks = trial->checks,
					     .failures = trial->failures };
}

void expectations_follow(struct expectations *all, const struct world *world,
			 const struct event *event, struct rule_results *results)
{
	if (event->kind == EVENT_EXPECT)
		store(all, &event->expect);
	else if (event->kind == EVENT_CASE_BEGIN)
		begin_case(all, event->case_begin.name);
	else if (event->kind == EVENT_ATTEMPT || event->kind == EVENT_STEPS_END)
		all->steps_ended = event->kind == EVENT_STEPS_END;
	for (size_t i = 0; results && i < all->trial_count; i++) {
		struct expectation_trial *trial = &all->trials[i];

		if (event->kind == EVENT_ATTEMPT)
			begin_attempt(trial);
		else if (!expectation_is_of_time(trial->expected))
			trial_follow_commands(trial, world, event, results);
	}
}

void expectations_forget_case(struct expectations *all)
{
	all->trial_count = 0;
}

static void add_part(struct expectations *all, const struct rule_tally *part)
{
	size_t place = 0;

	while (place < all->tally_count && all->tallies[place].rule != part->rule)
		place++;
	if (place == all->tally_count)
		all->tallies[all->tally_count++] = (struct rule_tally){ 0 };
	lab_tally_add(&all->tallies[place], part);
}

/* `why_skipped` replaces an undecided verdict, unless it is NULL. */
static void add_tally(struct expectations *all, const struct expectation_trial *trial,
		      const char *why_skipped)
{
	struct rule_tally part = { .rule = trial->rule,
				   .verdict = trial->failures ? VERDICT_FAIL : VERDICT_PASS,
				   .checks = trial->checks,
				   .findings = trial->failures,
				   .reason = "" };

	if (!trial->failures && (*trial->undecided || !trial->checks)) {
		part.verdict = why_skipped ? VERDICT_SKIP : VERDICT_INCONCLUSIVE;
		part.reason = why_skipped ?: trial->undecided;
	}
	add_part(all, &part);
}

struct lab_tallies expectations_conclude_case(struct expectations *all,
					      const struct time_series *times,
					      enum case_outcome outcome,
					      struct rule_results *results)
{
	bool whole = outcome == CASE_RAN && all->steps_ended;
	const char *why_skipped = outcome == CASE_RAN	    ? NULL
				  : outcome == CASE_SKIPPED ? "its case was skipped"
							    : "its case did not run to its end";

	all->tally_count = 0;
	for (size_t i = 0; i < all->trial_count; i++) {
		struct expectation_trial *trial = &all->concluded[i];
		const struct expectation *expected = all->trials[i].expected;

		*trial = all->trials[i];
		if (is_for_the_run(trial) && !trial_series(trial, times))
			continue;
		if (expectation_is_of_time(expected) && (whole || expected->kind == EXPECT_MAX))
			trial_judge_time(trial, times, results);
		else if (expectation_is_of_time(expected))
			trial_leave_undecided(trial, "its case did not run to its end");
		else if (!trial->checks && !*trial->undecided)
			trial_leave_undecided(trial, "\"%s\" was not sent%s%s%s", expected->of,
					      *expected->minus ? " after \"" : "", expected->minus,
					      *expected->minus ? "\"" : "");
		results->has_own_check |= trial->checks && !is_for_the_run(trial);
		add_tally(all, trial, why_skipped);
	}
	for (size_t i = 0; i < all->carried_count; i++)
		add_part(all, &all->carried[i]);
	return (struct lab_tallies){ all->tallies, all->tally_count };
}

void expectations_carry_failures(struct expectations *all, const struct time_series *times,
				 struct rule_results *results)
{
	struct lab_tallies so_far =
		expectations_conclude_case(all, times, CASE_INTERRUPTED, results);

	all->carried_count = 0;
	for (size_t i = 0; i < so_far.count; i++) {
		if (!so_far.each[i].findings)
			continue;
		all->carried[all->carried_count] = so_far.each[i];
		all->carried[all->carried_count++].checks = so_far.each[i].findings;
	}
}

void expectations_end_case(struct expectations *all)
{
	all->carried_count = 0;
}

struct lab_tallies expectations_conclude_run(struct expectations *all,
					     const struct time_series *times,
					     struct rule_results *results)
{
	close_list(all);
	all->tally_count = 0;
	for (size_t i = 0; i < all->count; i++) {
		struct expectation_trial *trial = &all->concluded[i];
		bool is_due;

		*trial = trial_of(&all->stored[i]);
		is_due = is_for_the_run(trial) && expectation_is_of_time(trial->expected) &&
			 (trial->expected->kind != EXPECT_MAX || !trial_series(trial, times));
		if (is_due)
			trial_judge_time(trial, times, results);
		add_tally(all, trial, is_due ? NULL : "no case that has it ran");
	}
	return (struct lab_tallies){ all->tallies, all->tally_count };
}
