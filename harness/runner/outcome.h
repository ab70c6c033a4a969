/* Whether the run goes on, and the errors that it has met. */
#pragma once

#include "harness/runner/session.h"

struct run_status {
	enum run_outcome value;
	/* The rig error that ended the run; or "". */
	struct problem error;
	/* The first error that the run survived; or "". */
	struct problem survived_error;
	/* An error that the run survives has been recorded in the open case. */
	bool case_has_error;
	/* The session is ending, so a signal no longer ends a wait. */
	bool cleaning_up;
	/* May be NULL. */
	const atomic_bool *cancel;
	/* The step that is running may be cancelled midway. */
	bool may_cancel_wait;
};

/* Records a rig error, which ends every wait and the run. Returns false. */
bool outcome_rig_failed(struct session *session, const char *format, ...) PRINTF_LIKE(2);

/* Records an error of the rig or of the drive that the run survives. Returns false. */
bool outcome_part_failed(struct session *session, const char *format, ...) PRINTF_LIKE(2);

bool outcome_is_running(const struct session *session);

void outcome_set(struct session *session, enum run_outcome outcome);

/* Any thread may set that flag, to stop the steps that are running but not the session. */
void outcome_follow_cancel(struct session *session, const atomic_bool *cancel);
bool outcome_is_cancelled(const struct session *session);

/* Brackets a step. A wait that was cancelled in between has not ended the session. */
void outcome_allow_cancel(struct session *session, bool allowed);

/* Ends the run if a signal has come. A wait that the user cancels ends in the same way. */
void outcome_check_signal(struct session *session);

void outcome_begin_cleanup(struct session *session);

void outcome_begin_case(struct session *session);

/* Keeps the first such error for `session_error`, and records nothing. */
void outcome_note_survived(struct session *session, const struct problem *error);

/* Ends a run that is to stop at a failure, if this verdict is one. */
void outcome_stop_if_failed(struct session *session, enum verdict verdict, bool waived);

/* If a rig error has ended the run, moves it to `text` and lets the run go on. */
bool outcome_take_error(struct session *session, struct problem *text);
