/* One slot's share of a job, from opening its rig to the last line of its timeline. */
#pragma once

#include <signal.h>
#include <stdatomic.h>

#include "harness/lab/resume.h"
#include "harness/rules/results.h"
#include "harness/shell/shell.h"

struct slot_watch {
	const volatile sig_atomic_t *signal;
	atomic_ulong *heartbeat;
	void (*case_done)(struct slot_watch *watch, const char *name, enum verdict verdict);
	/* The slot's own clock, as of that call. */
	int64_t time_ns;
	/* For PROGRESS events. Its `put` may be NULL. */
	struct event_sink progress;
	/* NULL unless the job has one. */
	struct shell *shell;
	/* Set once the slot has stopped at a failure, and its drive is to stay as it is. */
	atomic_bool *is_left_as_is;
};

/*
 * `slot` is the caller's own copy, for `slot_rig_open`. Returns -1 only for an error that could not
 * be recorded in the timeline.
 */
int slot_run_job(const struct job *job, struct slot *slot, const struct resume_point *point,
		 struct slot_watch *watch, struct problem *problem);

/*
 * Ends the timeline of a slot whose process died, with the cause as a rig error. The job of an
 * exploration has no campaign.
 */
int slot_record_death(const struct job *job, const struct slot *slot, const char *cause,
		      struct problem *problem);

/* Ends the timeline of a slot whose turn never came, with this as the outcome. */
int slot_record_missed_turn(const struct job *job, const struct slot *slot,
			    struct run_end_event end, struct problem *problem);
