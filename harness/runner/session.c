#include "harness/runner/session.h"

#include "harness/runner/enable.h"
#include "harness/runner/endpoint.h"
#include "harness/runner/events.h"
#include "harness/runner/features.h"
#include "harness/runner/functions.h"
#include "harness/runner/identity.h"
#include "harness/runner/io.h"
#include "harness/runner/known_state.h"
#include "harness/runner/lines.h"
#include "harness/runner/link.h"
#include "harness/runner/outcome.h"
#include "harness/runner/pls.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/power.h"
#include "harness/runner/reset.h"
#include "harness/runner/sampler.h"
#include "harness/runner/shutdown.h"
#include "harness/runner/state.h"
#include "harness/runner/timed_requests.h"
#include "harness/util/memory.h"

/* One allocation holds the session and its objects, which start zeroed. */
struct session_storage {
	struct session session;
	struct poll_loop loop;
	struct event_recording events;
	struct csts_sampler sampler;
	struct run_status outcome;
	struct attempt_state attempt;
	struct drive_identity identity;
	struct enable_state enable;
	struct link_history link;
	struct line_levels lines;
	struct power_supply power;
	struct shutdown_tracker shutdown;
	struct pls_tracker pls;
	struct feature_state features;
	struct io_state io;
	struct counter_reader counters;
	struct endpoint_connection endpoint;
	struct endpoint_facts facts;
	struct aem_receiver aem;
	struct sent_baselines baselines;
	struct consoles consoles;
	struct telemetry_state telemetry;
	struct timed_requests timed;
	struct alterations alterations;
	struct by_hand by_hand;
	struct kept_firmware firmware;
	struct finding_counts findings;
};

static struct session *allocate(void)
{
	struct session_storage *storage = must_alloc(1, sizeof(*storage));

	storage->session = (struct session){
		.loop = &storage->loop,
		.events = &storage->events,
		.sampler = &storage->sampler,
		.outcome = &storage->outcome,
		.attempt = &storage->attempt,
		.identity = &storage->identity,
		.enable = &storage->enable,
		.link = &storage->link,
		.lines = &storage->lines,
		.power = &storage->power,
		.shutdown = &storage->shutdown,
		.pls = &storage->pls,
		.features = &storage->features,
		.io = &storage->io,
		.counters = &storage->counters,
		.endpoint = &storage->endpoint,
		.facts = &storage->facts,
		.aem = &storage->aem,
		.baselines = &storage->baselines,
		.consoles = &storage->consoles,
		.telemetry = &storage->telemetry,
		.timed = &storage->timed,
		.alterations = &storage->alterations,
		.by_hand = &storage->by_hand,
		.firmware = &storage->firmware,
		.findings = &storage->findings,
	};
	return &storage->session;
}

/* The order decides the order of events on the timeline. */
static void register_callbacks(struct session *session)
{
	poll_loop_add(session, sampler_poll);
	poll_loop_add(session, lines_poll);
	poll_loop_add(session, functions_poll);
	poll_loop_add(session, io_poll);
	poll_loop_add(session, timed_requests_poll);
	poll_loop_add(session, endpoint_poll);
	poll_loop_add(session, aem_poll);
	poll_loop_add(session, consoles_poll);
	events_add_listener(session, sampler_on_event);
	events_add_listener(session, endpoint_on_event);
	events_add_listener(session, aem_on_event);
	events_add_listener(session, alterations_on_event);
	events_add_listener(session, kept_firmware_on_event);
	events_add_listener(session, shutdown_on_event);
}

struct session *session_new(const struct session_setup *setup)
{
	struct session *session = allocate();
	struct rig *rig = setup->rig;

	session->setup = *setup;
	session->clock = rig->clock;
	session->line_port = rig->lines;
	session->function_count = rig->function_count;
	poll_loop_init(session);
	events_init(session);
	register_callbacks(session);
	sampler_init(session, shutdown_follow);
	for (int i = 0; i < rig->function_count; i++) {
		session->ports[i] = rig->functions[i];
		session->controllers[i] =
			controller_new(i, rig->functions[i], rig->clock, poll_loop_waiter(session),
				       events_sink(session));
	}
	endpoint_init(session, timed_requests_forget);
	lines_follow(session, pls_on_line_change);
	power_init(session);
	features_init(session);
	pls_forget_edges(session);
	shutdown_forget(session, 0);
	return session;
}

void session_free(struct session *session)
{
	if (!session)
		return;
	consoles_close(session);
	if (session->endpoint->client)
		mi_free(session->endpoint->client);
	if (session->io->load)
		load_free(session->io->load);
	if (session->counters->health)
		health_free(session->counters->health);
	for (int i = 0; i < session->function_count; i++)
		controller_free(session->controllers[i]);
	free(session);
}

static bool take_drive(struct session *session)
{
	const struct slot *slot = session->setup.slot;

	/* A relay that is wired the wrong way round cuts the power as the rig opens. */
	if (slot->kind == SLOT_HARDWARE && session->line_port->wired[LINE_MAIN_POWER])
		poll_loop_until(session, session_now_ns(session) + slot->wiring.slack.relay_ns);
	if (!link_regain(session, functions_mask(session, STEP_ALL_CONTROLLERS),
			 session_now_ns(session), LINK_LOSS_UNKNOWN))
		return false;
	shutdown_note_leftover(session);
	if (session->by_hand->active && session->shutdown->latest.subsystem)
		return outcome_rig_failed(
			session,
			"the drive is in an NVM Subsystem Shutdown, and cannot be identified "
			"before a subsystem reset or a power cycle; \"lastgasp check\" makes one");
	if (!reset_as_needed(session, STEP_ALL_CONTROLLERS) ||
	    !enable_only(session, STEP_ALL_CONTROLLERS))
		return outcome_rig_failed(
			session,
			"the drive stops at stage ready: %s; either it is broken or this "
			"host keeps it from working, so try it with the kernel's driver",
			session->attempt->miss.cause.text);
	return identity_take(session);
}

bool session_begin(struct session *session)
{
	if (!consoles_open(session) || !take_drive(session))
		return false;
	if (session->setup.left_changed)
		kept_features_restore_earlier(session, session->setup.left_changed);
	enable_run(session, STEP_ALL_CONTROLLERS);
	features_keep_as_first(session);
	if (!session->by_hand->active)
		return known_state_restore(session);
	counters_read(session);
	return outcome_is_running(session);
}

bool session_control_cycle(struct session *session)
{
	return !session->line_port->wired[LINE_MAIN_POWER] || known_state_by_power_cycle(session);
}

const struct identify *session_identity(const struct session *session)
{
	return &session->identity->functions[0].identify;
}

void session_fail(struct session *session, const char *cause)
{
	outcome_rig_failed(session, "%s", cause);
}

enum run_outcome session_outcome(const struct session *session)
{
	return session->outcome->value;
}

const char *session_error(const struct session *session)
{
	return *session->outcome->error.text ? session->outcome->error.text
					     : session->outcome->survived_error.text;
}

uint64_t session_power_cycles(const struct session *session)
{
	return session->power->cycles;
}

void session_end(struct session *session)
{
	const volatile sig_atomic_t *signal = session->setup.signal;
	enum run_outcome outcome = session->outcome->value;

	outcome_begin_cleanup(session);
	if (outcome != RUN_STOPPED_AT_FAILURE && outcome != RUN_DRIVE_LOST &&
	    !session->by_hand->active) {
		outcome_set(session, RUN_FINISHED);
		/* The rig's own closing sees to the lines; only the features need a running drive.
		 */
		if (outcome != RUN_FINISHED && session->identity->identified &&
		    (features_changed(session) || alterations_are_pending(session) ||
		     session->aem->may_be_enabled || session->firmware->committed))
			known_state_restore(session);
		known_state_restore_firmware(session);
		if (session->identity->identified && outcome_is_running(session))
			reset_run(session, STEP_ALL_CONTROLLERS, RESET_CONTROLLER);
	}
	if (outcome != RUN_FINISHED)
		outcome_set(session, outcome);
	events_record(session, (struct event){
				.kind = EVENT_RUN_END,
				.run_end = {
					.outcome = session->outcome->value,
					.signal = outcome == RUN_INTERRUPTED ? *signal : 0,
					.sampling = gaps_summary(&session->sampler->gaps),
				},
			});
}
