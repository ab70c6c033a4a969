#include "harness/runner/outcome.h"

#include "harness/runner/error_text.h"
#include "harness/runner/events.h"
#include "harness/runner/state.h"

static struct run_status *state_of(const struct session *session)
{
	return (struct run_status *)session->outcome;
}

bool outcome_rig_failed(struct session *session, const char *format, ...)
{
	struct problem problem;
	va_list arguments;

	/* A wait that a signal or an earlier error cut short has not found a fault of its own. */
	if (!outcome_is_running(session))
		return false;
	va_start(arguments, format);
	error_text_format(&problem, format, arguments);
	va_end(arguments);
	state_of(session)->value = RUN_RIG_ERROR;
	if (!*state_of(session)->error.text)
		state_of(session)->error = problem;
	events_record(session,
		      (struct event){ .kind = EVENT_RIG_ERROR, .rig_error = { problem.text } });
	return false;
}

bool outcome_part_failed(struct session *session, const char *format, ...)
{
	struct problem problem;
	va_list arguments;

	if (!outcome_is_running(session))
		return false;
	va_start(arguments, format);
	error_text_format(&problem, format, arguments);
	va_end(arguments);
	outcome_note_survived(session, &problem);
	state_of(session)->case_has_error = true;
	events_record(session,
		      (struct event){ .kind = EVENT_RIG_ERROR, .rig_error = { problem.text } });
	return false;
}

bool outcome_is_running(const struct session *session)
{
	return state_of(session)->value == RUN_FINISHED;
}

void outcome_set(struct session *session, enum run_outcome outcome)
{
	state_of(session)->value = outcome;
}

void outcome_follow_cancel(struct session *session, const atomic_bool *cancel)
{
	state_of(session)->cancel = cancel;
}

bool outcome_is_cancelled(const struct session *session)
{
	return state_of(session)->cancel && *state_of(session)->cancel;
}

static bool cancels_wait(const struct session *session)
{
	return state_of(session)->may_cancel_wait && outcome_is_cancelled(session);
}

void outcome_allow_cancel(struct session *session, bool allowed)
{
	const volatile sig_atomic_t *signal = session->setup.signal;

	if (cancels_wait(session) && state_of(session)->value == RUN_INTERRUPTED &&
	    !(signal && *signal))
		state_of(session)->value = RUN_FINISHED;
	state_of(session)->may_cancel_wait = allowed;
}

void outcome_check_signal(struct session *session)
{
	const volatile sig_atomic_t *signal = session->setup.signal;

	if (((signal && *signal) || cancels_wait(session)) && !state_of(session)->cleaning_up &&
	    outcome_is_running(session))
		state_of(session)->value = RUN_INTERRUPTED;
}

void outcome_begin_cleanup(struct session *session)
{
	state_of(session)->cleaning_up = true;
}

void outcome_begin_case(struct session *session)
{
	state_of(session)->case_has_error = false;
}

void outcome_note_survived(struct session *session, const struct problem *error)
{
	if (!*state_of(session)->survived_error.text)
		state_of(session)->survived_error = *error;
}

void outcome_stop_if_failed(struct session *session, enum verdict verdict, bool waived)
{
	if (session->setup.stop_on_failure && outcome_is_running(session) &&
	    verdict == VERDICT_FAIL && !waived)
		state_of(session)->value = RUN_STOPPED_AT_FAILURE;
}

bool outcome_take_error(struct session *session, struct problem *text)
{
	if (state_of(session)->value != RUN_RIG_ERROR)
		return false;
	*text = state_of(session)->error;
	state_of(session)->error.text[0] = '\0';
	state_of(session)->value = RUN_FINISHED;
	return true;
}
