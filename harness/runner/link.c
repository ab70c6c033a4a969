#include "harness/runner/link.h"

#include "harness/runner/pump.h"
#include "harness/runner/shutdown.h"
#include "harness/util/text.h"

/* How long a port that may have been disabled is given to come back after a reset. */
#define DISABLED_PORT_TIMEOUT_NS (2 * NS_PER_S)

static const char *const stage_names[] = {
	[LINK_AWAITING_DEVICE] = "link (the device is not on the bus)",
	[LINK_AWAITING_CONFIG] = "config space (it reads all ones)",
	[LINK_AWAITING_BAR] = "BAR (its registers read all ones)",
};

void link_forget(struct session *session, unsigned controllers)
{
	if (controllers & 1 && session->load && load_running(session->load))
		load_interrupt(session->load);
	for (int i = 0; i < session->function_count; i++) {
		if (controllers & 1U << i)
			controller_forget(session->functions[i].controller);
	}
	shutdown_forget(session, controllers);
}

static void set_returning(struct session *session, unsigned controllers, bool returning)
{
	for (int i = 0; i < session->function_count; i++) {
		if (controllers & 1U << i)
			session->functions[i].returning = returning;
	}
}

/* The first function that is not up, or -1 if all are. */
static int first_away(struct session *session, unsigned controllers, struct link_state *states)
{
	struct problem problem;
	int away = -1;

	for (int i = 0; i < session->function_count; i++) {
		struct pcie_port *port = session->functions[i].port;

		if (!(controllers & 1U << i) || states[i].stage == LINK_UP)
			continue;
		if (port->recover(port, &states[i], &problem) < 0) {
			states[i].stage = LINK_AWAITING_DEVICE;
			rig_failed(session, "%s", problem.text);
		}
		if (states[i].stage != LINK_UP && away < 0)
			away = i;
	}
	return away;
}

bool link_await(struct session *session, unsigned controllers, int64_t timeout_ns,
		struct link_state *states, struct problem *why_not)
{
	int64_t deadline_ns = now_ns(session) + timeout_ns;
	bool in_time = true;
	int away;

	memset(states, 0, RIG_MAX_FUNCTIONS * sizeof(*states));
	set_returning(session, controllers, true);
	while ((away = first_away(session, controllers, states)) >= 0 && in_time)
		in_time = pump_turn(session, deadline_ns);
	if (away < 0)
		return true;

	set_returning(session, controllers, false);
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
		cc = controller_attach(session->functions[i].controller);
		record(session, (struct event){ .kind = EVENT_LINK,
						.controller = i,
						.when = { since_ns, now_ns(session) },
						.link = { cc, states[i].kernel_touched,
							  states[i].host_reset } });
	}
	set_returning(session, controllers, false);
	pump_turn(session, 0);
}

bool link_regain(struct session *session, unsigned controllers, int64_t since_ns)
{
	bool optional = session->may_be_quiesced;
	struct link_state states[RIG_MAX_FUNCTIONS];
	struct problem why_not;

	if (!link_await(session, controllers,
			optional ? DISABLED_PORT_TIMEOUT_NS
				 : session->setup.slot->return_timeout_ns,
			states, &why_not))
		return optional ? step_missed(session, "%s", why_not.text)
				: rig_failed(session, "%s", why_not.text);
	link_resume(session, controllers, states, since_ns);
	return true;
}
