#include "harness/runner/by_hand.h"

#include "harness/runner/disk_wait.h"
#include "harness/runner/known_state.h"
#include "harness/runner/needs.h"
#include "harness/runner/state.h"
#include "harness/runner/steps.h"

static struct by_hand *state_of(const struct session *session)
{
	return (struct by_hand *)session->by_hand;
}

bool by_hand_begin(struct session *session, struct case_begin_event begin,
		   const atomic_bool *cancel)
{
	*state_of(session) = (struct by_hand){ .active = true, .begin = begin };
	outcome_follow_cancel(session, cancel);
	return session_begin(session) && disk_wait_settle(session, false);
}

void by_hand_take_over(struct session *session, const atomic_bool *cancel)
{
	*state_of(session) = (struct by_hand){ .active = true };
	outcome_follow_cancel(session, cancel);
	outcome_set(session, RUN_FINISHED);
	attempt_set_number(session, 1);
}

static void begin_case(struct session *session)
{
	struct by_hand *state = state_of(session);

	if (state->has_begun || !state->begin.name)
		return;
	state->has_begun = true;
	outcome_begin_case(session);
	events_record(session,
		      (struct event){ .kind = EVENT_CASE_BEGIN, .case_begin = state->begin });
}

static void keep_first_miss(struct session *session, const char *cause)
{
	if (!*state_of(session)->first_miss.text)
		problem_say(&state_of(session)->first_miss, "%s", cause);
}

const char *by_hand_why_skip(struct session *session, const struct test_case *steps)
{
	const char *reason;

	begin_case(session);
	if (needs_case_uses_scratch(steps))
		alterations_check_format(session);
	reason = needs_unmet(session, steps);
	if (reason)
		keep_first_miss(session, reason);
	return reason;
}

/* A list of steps gets them as a case does. A single command is never sent twice. */
static void take_baselines(struct session *session, const struct test_case *steps)
{
	if (steps->step_count > 1 && needs_case_uses_endpoint(steps) &&
	    known_state_is_running(session) && !session->shutdown->latest.asked &&
	    !session->endpoint->paused && !session->timed->count &&
	    !mi_busy(session->endpoint->client) && endpoint_connect(session))
		baselines_take(session, steps);
}

const char *by_hand_run(struct session *session, const struct test_case *steps)
{
	struct by_hand *state = state_of(session);

	begin_case(session);
	if (state->has_begun && !state->has_run_steps) {
		attempt_set_number(session, 1);
		events_record(session, (struct event){ .kind = EVENT_ATTEMPT, .attempt = { 1 } });
	}
	state->has_run_steps = true;
	attempt_set_miss(session, (struct attempt_miss){ 0 });
	take_baselines(session, steps);
	steps_run(session, steps);
	keep_first_miss(session, outcome_is_cancelled(session) ? "a step was cancelled"
							       : session->attempt->miss.cause.text);
	disk_wait_settle(session, false);
	return session->attempt->miss.cause.text;
}

bool by_hand_idle(struct session *session)
{
	if (!slot_traits(session->setup.slot)->virtual_time)
		return poll_loop_turn(session, NEVER_NS);
	outcome_check_signal(session);
	return outcome_is_running(session);
}

struct drive_status by_hand_status(const struct session *session)
{
	struct drive_status status = {
		.function_count = session->function_count,
		.load_is_running = session->io->load && load_running(session->io->load),
	};

	for (int i = 0; i < session->function_count; i++) {
		status.functions[i].cap = controller_cap(session->controllers[i]);
		status.functions[i].cc = controller_cc(session->controllers[i]);
		status.functions[i].csts = session->sampler->functions[i].csts;
		status.functions[i].in_flight = controller_in_flight(session->controllers[i]);
	}
	for (int line = 0; line < LINE_COUNT; line++) {
		status.wired[line] = line_is_wired(session, line);
		status.asserted[line] = line_is_asserted(session, line);
	}
	return status;
}

/* Silence is held against the drive only if the adapter then shows that it can still hear. */
static void clear_adapter_of_blame(struct session *session)
{
	bool has_to_answer = session->power->on && !session->pls->may_be_quiesced &&
			     !line_is_asserted(session, LINE_PERST) && !session->endpoint->paused;

	if (!session->endpoint->bus_is_silent || *session->facts->unusable.text ||
	    !disk_wait_settle(session, false))
		return;
	if (has_to_answer)
		mi_forget(session->endpoint->client);
	if (has_to_answer
		    ? endpoint_connect(session)
		    : !judge_case_so_far(recorder_judge(session->setup.recorder))->finding_count)
		return;
	outcome_part_failed(session,
			    "the steps ended with the SMBus silent, so a drive that does not "
			    "answer cannot be told from an adapter that has stopped receiving; end "
			    "with the drive running, or test the wiring with \"lastgasp check\"");
}

static enum case_outcome outcome_of(const struct session *session)
{
	if (session->outcome->value == RUN_RIG_ERROR)
		return CASE_RIG_ERROR;
	if (session->outcome->value == RUN_INTERRUPTED)
		return CASE_INTERRUPTED;
	return state_of(session)->has_run_steps ? CASE_RAN : CASE_SKIPPED;
}

static void end_steps(struct session *session)
{
	if (state_of(session)->has_begun)
		events_record(session, (struct event){ .kind = EVENT_STEPS_END });
	if (!outcome_is_running(session))
		return;
	attempt_set_miss(session, (struct attempt_miss){ 0 });
	known_state_let_things_finish(session);
	/* The event log may hold what excuses the drive. */
	if (known_state_is_running(session) && !session->counters->fresh)
		counters_read(session);
	attempt_set_miss(session, (struct attempt_miss){ 0 });
	timed_requests_report_dropped(session);
	keep_first_miss(session, session->attempt->miss.cause.text);
	clear_adapter_of_blame(session);
}

void by_hand_end(struct session *session)
{
	struct by_hand *state = state_of(session);

	outcome_follow_cancel(session, NULL);
	if (state->has_run_steps)
		end_steps(session);
	attempt_set_number(session, 0);
	if (state->has_begun) {
		const char *error = session->outcome->error.text;

		consoles_end_case(session);
		events_record(
			session,
			(struct event){ .kind = EVENT_CASE_END,
					.case_end = { outcome_of(session),
						      *error ? error : state->first_miss.text } });
	}
	disk_wait_settle(session, false);
	if (!state->begin.name && outcome_is_running(session))
		outcome_set(session, RUN_STOPPED_AT_FAILURE);
}
