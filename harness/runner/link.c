#include "harness/runner/link.h"

#include "harness/runner/attempt.h"
#include "harness/runner/events.h"
#include "harness/runner/functions.h"
#include "harness/runner/outcome.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/sampler.h"
#include "harness/runner/shutdown.h"
#include "harness/runner/state.h"
#include "harness/util/text.h"

/* How long a port that may have been disabled is given to come back after a reset. */
#define DISABLED_PORT_TIMEOUT_NS (2 * NS_PER_S)

static struct link_history *state_of(const struct session *session)
{
	return (struct link_history *)session->link;
}

static const char *const stage_names[] = {
	[LINK_AWAITING_DEVICE] = "link (the device is not on the bus)",
	[LINK_AWAITING_CONFIG] = "config space (it reads all ones)",
	[LINK_AWAITING_BAR] = "BAR (its registers read all ones)",
};

void link_forget(struct session *session, unsigned controllers)
{
	if (load_runs_on(session->io->load, controllers))
		load_interrupt(session->io->load);
	for (int i = 0; i < session->function_count; i++) {
		if (controllers & 1U << i)
			controller_forget(session->controllers[i]);
	}
	shutdown_forget(session, controllers);
}

/* The first function that is not up, or -1 if all are. */
static int first_away(struct session *session, unsigned controllers, struct link_state *states)
{
	struct problem problem;
	int away = -1;

	for (int i = 0; i < session->function_count; i++) {
		struct pcie_port *port = session->ports[i];
		int64_t asked_ns = session_now_ns(session);

		if (!(controllers & 1U << i) || states[i].stage == LINK_UP)
			continue;
		if (port->recover(port, &states[i], &problem) < 0) {
			states[i].stage = LINK_AWAITING_DEVICE;
			outcome_rig_failed(session, "%s", problem.text);
		}
		if (states[i].stage == LINK_AWAITING_CONFIG)
			state_of(session)->config_silent_ns[i] = asked_ns;
		if (states[i].stage != LINK_UP && away < 0)
			away = i;
	}
	return away;
}

bool link_await(struct session *session, unsigned controllers, int64_t timeout_ns,
		struct link_state *states, struct problem *why_not)
{
	int64_t deadline_ns = session_now_ns(session) + timeout_ns;
	bool in_time = true;
	int away;

	for (int i = 0; i < RIG_MAX_FUNCTIONS; i++)
		states[i] =
			(struct link_state){ controllers & 1U << i ? LINK_AWAITING_DEVICE : LINK_UP,
					     false, false };
	sampler_set_returning(session, controllers, true);
	while ((away = first_away(session, controllers, states)) >= 0 && in_time)
		in_time = poll_loop_turn(session, deadline_ns);
	if (away < 0)
		return true;

	sampler_set_returning(session, controllers, false);
	problem_say(why_not,
		    "the drive did not come back within %s: function %d stops at stage %s; %s",
		    duration_text(timeout_ns).text, away, stage_names[states[away].stage],
		    states[away].stage == LINK_AWAITING_BAR
			    ? "see dmesg"
			    : "check its power and PERST#, and their polarity");
	return false;
}

void link_resume(struct session *session, unsigned controllers, const struct link_state *states,
		 int64_t since_ns)
{
	for (int i = 0; i < session->function_count; i++) {
		uint32_t cc;

		if (!(controllers & 1U << i))
			continue;
		cc = controller_attach(session->controllers[i]);
		events_record(session,
			      (struct event){ .kind = EVENT_LINK,
					      .controller = i,
					      .when = { since_ns, session_now_ns(session) },
					      .link = { cc, states[i].kernel_touched,
							states[i].host_reset,
							state_of(session)->config_silent_ns[i] } });
	}
	state_of(session)->stayed_away = false;
	state_of(session)->resumed_ns = session_now_ns(session);
	sampler_set_returning(session, controllers, false);
	poll_loop_turn(session, 0);
}

void link_blame(struct session *session, enum link_loss cause, const struct link_state *states,
		int64_t since_ns, const char *why_not)
{
	static const enum return_stage stages[] = {
		[LINK_AWAITING_DEVICE] = RETURN_DEVICE,
		[LINK_AWAITING_CONFIG] = RETURN_CONFIG_SPACE,
		[LINK_AWAITING_BAR] = RETURN_REGISTERS,
	};
	const char *after = cause == LINK_LOSS_POWER ? "after power-on, " : "";
	int away = 0;

	if (!(state_of(session)->came_back_after & 1U << cause)) {
		outcome_rig_failed(
			session,
			"%s%s; the rig has not yet been seen to do this, so either it or the "
			"drive may be at fault, which another drive in this slot would show",
			after, why_not);
		return;
	}
	while (away < session->function_count - 1 && states[away].stage == LINK_UP)
		away++;
	if (outcome_is_running(session))
		events_record(session,
			      (struct event){
				      .kind = EVENT_NOT_BACK,
				      .controller = away,
				      .when = { since_ns, session_now_ns(session) },
				      .not_back = { .stage = stages[states[away].stage % LINK_UP],
						    .after_power_on = cause == LINK_LOSS_POWER } });
	state_of(session)->stayed_away = true;
	attempt_missed(session, "%sthe drive did not come back", after);
}

bool link_regain(struct session *session, unsigned controllers, int64_t since_ns,
		 enum link_loss cause)
{
	bool optional = session->pls->may_be_quiesced || state_of(session)->stayed_away;
	int64_t began_ns = session_now_ns(session);
	struct link_state states[RIG_MAX_FUNCTIONS];
	struct problem why_not;

	if (link_await(session, controllers,
		       optional ? DISABLED_PORT_TIMEOUT_NS : session->setup.slot->return_timeout_ns,
		       states, &why_not)) {
		state_of(session)->came_back_after |= 1U << cause;
		link_resume(session, controllers, states, since_ns);
		return true;
	}
	if (optional)
		return attempt_missed(session, "%s", why_not.text);
	link_blame(session, cause, states, began_ns, why_not.text);
	return false;
}

bool link_look_for_lost(struct session *session, int64_t deadline_ns)
{
	struct link_state states[RIG_MAX_FUNCTIONS];
	struct problem why_not;
	unsigned lost = 0;
	int64_t began_ns;

	link_await_blink(session);
	began_ns = session_now_ns(session);
	for (int i = 0; i < session->function_count; i++)
		lost |= (unsigned)!function_link_is_up(session, i) << i;
	if (!lost)
		return true;
	if (!session->power->on || session->lines->line[LINE_PERST].asserted ||
	    !link_await(session, lost, min_i64(deadline_ns - began_ns, DISABLED_PORT_TIMEOUT_NS),
			states, &why_not))
		return attempt_missed(session, "the link stayed down");
	link_forget(session, lost);
	link_resume(session, lost, states, began_ns);
	return true;
}

void link_await_blink(struct session *session)
{
	for (int i = 0; i < session->function_count; i++) {

		while (function_may_be_blinking(session, i) &&
		       poll_loop_turn(session, session->sampler->functions[i].changed_ns +
						       CONTROLLER_BLINK_NS))
			;
	}
}

void link_note_power_on(struct session *session, bool came_back)
{
	state_of(session)->stayed_away = false;
	if (came_back)
		state_of(session)->came_back_after |= 1U << LINK_LOSS_POWER;
}
