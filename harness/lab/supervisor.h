/*
 * Runs each slot in a process of its own, so that none can take another down. They run at once,
 * except that those which share a bus or a supply take turns.
 */
#pragma once

#include "harness/lab/resume.h"

struct supervision {
	/* The signal that interrupted the run, or 0. */
	int signal;
	/* Some slot had an error that is not in its timeline. It has been printed. */
	bool untold_trouble;
	/* A shell that read from a file or a pipe met a line that it could not take. */
	bool bad_input;
};

/*
 * `points` has one entry for each slot. A slot that shows no life for `watchdog_ns`, or with 0
 * for its kind's default, is killed.
 * SIGINT, SIGTERM and SIGHUP are passed on, and each slot then makes its rig safe.
 */
struct supervision supervise(const struct job *job, const struct resume_point *points,
			     int64_t watchdog_ns);
