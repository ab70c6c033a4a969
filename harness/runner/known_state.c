#include "harness/runner/known_state.h"

#include "harness/runner/attempt.h"
#include "harness/runner/counters.h"
#include "harness/runner/disk_wait.h"
#include "harness/runner/enable.h"
#include "harness/runner/endpoint.h"
#include "harness/runner/events.h"
#include "harness/runner/features.h"
#include "harness/runner/functions.h"
#include "harness/runner/io.h"
#include "harness/runner/lines.h"
#include "harness/runner/link.h"
#include "harness/runner/moments.h"
#include "harness/runner/outcome.h"
#include "harness/runner/pls.h"
#include "harness/runner/power.h"
#include "harness/runner/reset.h"
#include "harness/runner/shutdown.h"
#include "harness/runner/state.h"
#include "harness/runner/timed_requests.h"

/* How many power cycles a drive gets before it is given up. */
#define REVIVING_CYCLES 3

static bool pln_is_recent(const struct session *session)
{
	return session->pls->pln_asserted_ns != NEVER_NS &&
	       session->pls->pla_asserted_ns == NEVER_NS &&
	       session_now_ns(session) <=
		       session->pls->pln_arrived_ns + pls_longest_entry_ns(session);
}

bool known_state_restart(struct session *session, int controller)
{
	bool was_quiesced = session->pls->may_be_quiesced;
	/* A disabled controller gets no reset, so it may yet act on a recent PLN#. */
	bool may_yet_act = was_quiesced && pln_is_recent(session);
	bool enabled;

	/* Only a reset that surely follows the release of PLN# is sure to end what PLN# began. */
	if (!session->lines->line[LINE_PLN].asserted)
		line_await_pin(session, LINE_PLN);
	if (!reset_as_needed(session, controller))
		return false;
	if (controller == STEP_ALL_CONTROLLERS)
		pls_set_may_be_quiesced(session, false);
	enabled = enable_run(session, controller);
	if (may_yet_act || (was_quiesced && !enabled))
		pls_set_may_be_quiesced(session, true);
	return enabled;
}

bool known_state_is_running(const struct session *session)
{
	for (int i = 0; i < session->function_count; i++) {

		if (!function_takes_commands(session, i) ||
		    NVME_CSTS_SHST(session->sampler->functions[i].csts) ||
		    NVME_CSTS_CFS(session->sampler->functions[i].csts) ||
		    !(controller_has_queue(session->controllers[i], IO_QUEUE) ||
		      session->enable->functions[i].lacks_io_queues))
			return false;
	}
	return !session->pls->may_be_quiesced && !session->enable->first_due &&
	       !(session->io->load && load_running(session->io->load));
}

void known_state_let_things_finish(struct session *session)
{
	enable_finish_changes(session);
	io_stop_load(session, session->power->on && !session->pls->may_be_quiesced &&
				      !session->shutdown->latest.asked);
	if (!session->power->on || session->outcome->cleaning_up)
		return;
	timed_requests_await(session, NEVER_NS);
	if (session->pls->may_be_quiesced)
		moment_await(session, MOMENT_PLA_RELEASED, 0, NEVER_NS);
	shutdown_await(session, NEVER_NS);
	timed_requests_note_dropped(session);
	timed_requests_drop(session);
	if (!session->by_hand->active || !session->endpoint->paused)
		endpoint_settle(session);
	if (!session->pls->may_be_quiesced)
		(session->by_hand->active ? aem_await_report : aem_disable)(session);
	if (!session->pls->may_be_quiesced && !session->shutdown->latest.asked)
		moment_await(session, MOMENT_COMMANDS_COMPLETE, 0, NEVER_NS);
}

static bool restore_lines(struct session *session)
{
	timed_requests_drop(session);
	pls_set_pln(session, false);
	/* The rules judge the next edge only if what comes now shows that this one is over. */
	if (!session->outcome->cleaning_up)
		moment_await(session, MOMENT_PLN_NOTICED, 0, NEVER_NS);
	power_set_aux(session, true);
	reset_set_perst(session, false);
	return power_on(session);
}

static bool cycle_power(struct session *session)
{
	return session->line_port->wired[LINE_MAIN_POWER] && disk_wait_settle(session, true) &&
	       power_off(session) && power_on(session) &&
	       known_state_restart(session, STEP_ALL_CONTROLLERS);
}

static bool give_up_drive(struct session *session, int64_t since_ns)
{
	bool answers = function_link_is_up(session, 0);

	if (!session->line_port->wired[LINE_MAIN_POWER])
		return outcome_rig_failed(
			session,
			"the drive did not come back at stage ready: after a reset it does "
			"not take commands, and there is no relay to cycle its power (%s)",
			session->attempt->miss.cause.text);
	if (!outcome_is_running(session))
		return false;
	events_record(session, (struct event){ .kind = EVENT_NOT_BACK,
					       .when = { since_ns, session_now_ns(session) },
					       .not_back = { .stage = answers ? RETURN_COMMANDS
									      : RETURN_DEVICE,
							     .after_power_on = true,
							     .given_up = true } });
	outcome_set(session, RUN_DRIVE_LOST);
	return false;
}

static bool revive(struct session *session)
{
	int64_t began_ns;

	link_await_blink(session);
	began_ns = session_now_ns(session);
	attempt_set_cause(session, &(struct problem){ "" });
	if (known_state_is_running(session) ||
	    (known_state_restart(session, STEP_ALL_CONTROLLERS) && known_state_is_running(session)))
		return true;
	for (int cycle = 0; cycle < REVIVING_CYCLES && outcome_is_running(session); cycle++) {
		if (cycle_power(session) && known_state_is_running(session))
			return true;
	}
	return give_up_drive(session, began_ns);
}

/* An image that is left waiting would activate in a later case, and keeps a Sanitize out. */
static void reset_for_activation(struct session *session)
{
	bool is_wider = session->firmware->awaits_wider_reset;

	if (is_wider && session->line_port->wired[LINE_MAIN_POWER]) {
		shutdown_request(session, STEP_ALL_CONTROLLERS, false, SHUTDOWN_BY_CC);
		shutdown_await(session, NEVER_NS);
		cycle_power(session);
	} else {
		if (is_wider && NVME_CAP_NSSRC(controller_cap(session->controllers[0])))
			reset_run(session, STEP_ALL_CONTROLLERS, RESET_SUBSYSTEM);
		known_state_restart(session, STEP_ALL_CONTROLLERS);
	}
	kept_firmware_forget_endpoint(session);
}

void known_state_restore_firmware(struct session *session)
{
	if (!outcome_is_running(session) || !kept_firmware_recommit(session))
		return;
	reset_for_activation(session);
	kept_firmware_read(session);
}

bool known_state_restore(struct session *session)
{
	/* What goes amiss here says nothing about why the case's own steps saw no check. */
	struct attempt_miss miss = session->attempt->miss;

	known_state_let_things_finish(session);
	if (restore_lines(session) && revive(session)) {
		aem_disable(session);
		if (session->alterations->needs_reset)
			reset_for_activation(session);
		alterations_undo(session);
		features_restore(session);
		if (session->io->load && load_unread(session->io->load) &&
		    !session->outcome->cleaning_up)
			io_read_back(session, false);
		/* A drive that has stopped answering looks, in CSTS, like one that runs. */
		if (!session->counters->fresh && !counters_read(session)) {
			known_state_restart(session, STEP_ALL_CONTROLLERS);
			if (revive(session) && !session->counters->fresh)
				counters_read(session);
			features_restore(session);
		}
	}
	attempt_set_miss(session, miss);
	timed_requests_report_dropped(session);
	return outcome_is_running(session);
}

bool known_state_by_power_cycle(struct session *session)
{
	shutdown_request(session, STEP_ALL_CONTROLLERS, false, SHUTDOWN_BY_CC);
	shutdown_await(session, NEVER_NS);
	return disk_wait_settle(session, true) && power_off(session) &&
	       known_state_restore(session);
}
