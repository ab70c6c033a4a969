/*
 * Steps that a user gives a few at a time. Nothing is restored between them or after them, and the
 * runner makes no reset and no power cycle of its own.
 */
#pragma once

#include "harness/runner/session.h"

struct by_hand {
	bool active;
	/* The case that the steps form; its name is NULL after a run that stopped at a failure. */
	struct case_begin_event begin;
	bool has_begun;
	bool has_run_steps;
	/* The first thing that a step went without, or why the first steps were skipped. */
	struct problem first_miss;
};

/* In place of `session_begin`. The strings of `begin` must outlive the session. `cancel` is as for
 * `outcome_follow_cancel`. */
bool by_hand_begin(struct session *session, struct case_begin_event begin,
		   const atomic_bool *cancel);

/* Lets a session that has stopped at a failure go on. What follows belongs to no case. */
void by_hand_take_over(struct session *session, const atomic_bool *cancel);

/* Why the bench or the drive does not allow these steps, or NULL. They then count as skipped. */
const char *by_hand_why_skip(struct session *session, const struct test_case *steps);

/* Returns once the judge has seen all that they did, with what one of them went without, or "". */
const char *by_hand_run(struct session *session, const struct test_case *steps);

/* Samples the drive once, in real time. False once the session is over. */
bool by_hand_idle(struct session *session);

struct drive_status {
	int function_count;
	struct {
		uint64_t cap;
		uint32_t cc;
		uint32_t csts;
		int in_flight;
	} functions[RIG_MAX_FUNCTIONS];
	bool wired[LINE_COUNT];
	bool asserted[LINE_COUNT];
	bool load_is_running;
};

/* As last seen or written. It sends nothing to the drive. */
struct drive_status by_hand_status(const struct session *session);

/* Lets what is under way finish, and ends the case. `session_end` comes next. */
void by_hand_end(struct session *session);
