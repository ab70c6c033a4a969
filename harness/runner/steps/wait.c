/* The steps that wait for a moment or for a time. */
#include "harness/runner/step_type.h"

#include "harness/runner/io.h"
#include "harness/runner/moments.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/state.h"
#include "harness/runner/timed_requests.h"

static bool await_uses_endpoint(const struct step *step)
{
	return step->await.moment == MOMENT_OOB_SENT || step->await.moment == MOMENT_OOB_ANSWERED;
}

static void run_await(struct session *session, const struct step *step)
{
	int64_t plus_ns = moment_offset_ns(session, step->await.plus);
	int64_t within_ns = moment_delay_ns(session, step->await.within);
	int64_t deadline_ns = within_ns ? session_now_ns(session) + within_ns : NEVER_NS;

	if (await_uses_endpoint(step))
		timed_requests_await(session, deadline_ns);
	moment_await(session, step->await.moment, plus_ns, deadline_ns);
}

const struct step_type step_type_await = {
	.run = run_await,
	.uses_endpoint = await_uses_endpoint,
	.only_waits = step_always,
};

static void run_wait(struct session *session, const struct step *step)
{
	int64_t delay_ns = moment_delay_ns(session, step->wait);

	if (step_waits_at_random(step)) {
		int64_t from_ns = moment_delay_ns(session, step->wait_from);
		int64_t to_ns = moment_delay_ns(session, step->wait_to);

		delay_ns = io_random_between(session, min_i64(from_ns, to_ns),
					     max_i64(from_ns, to_ns));
	}
	poll_loop_until(session, session_now_ns(session) + delay_ns);
}

const struct step_type step_type_wait = {
	.run = run_wait,
	.only_waits = step_always,
};
