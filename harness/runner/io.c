#include "harness/runner/io.h"

#include <sys/random.h>

#include "harness/pages/namespace_status.h"
#include "harness/runner/attempt.h"
#include "harness/runner/events.h"
#include "harness/runner/features.h"
#include "harness/runner/functions.h"
#include "harness/runner/outcome.h"
#include "harness/runner/pls.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/requests.h"
#include "harness/runner/state.h"
#include "harness/spec/ocp.h"
#include "harness/util/text.h"

#define STALL_TIMEOUT_NS (30 * NS_PER_S)

/* Recovery after an interrupted EPF has no limit; OCP allows a rebuild 120 s. */
#define MEDIA_TIMEOUT_NS (300 * NS_PER_S)
/* No reported time keeps the harness waiting longer than this. */
#define LONGEST_RECOVERY_NS (3600 * NS_PER_S)
#define FIRST_POLL_GAP_NS (20 * NS_PER_MS)
/* A poll that is meant to come after a limit comes this long after it. */
#define PAST_LIMIT_NS (2 * NS_PER_MS)

static struct io_state *state_of(const struct session *session)
{
	return (struct io_state *)session->io;
}

static void await_load_end(struct session *session)
{
	uint64_t progress = load_progress(state_of(session)->load);
	int64_t deadline_ns = session_now_ns(session) + STALL_TIMEOUT_NS;

	while (load_running(state_of(session)->load) &&
	       function_link_is_up(session, load_controller(state_of(session)->load))) {
		if (outcome_is_cancelled(session))
			load_stop(state_of(session)->load);
		if (poll_loop_turn(session, deadline_ns))
			continue;
		if (!outcome_is_running(session) ||
		    progress == load_progress(state_of(session)->load)) {
			if (outcome_is_running(session))
				load_note_stall(state_of(session)->load,
						deadline_ns - STALL_TIMEOUT_NS);
			attempt_refused(session, "%s in %s", load_failure(state_of(session)->load),
					duration_text(STALL_TIMEOUT_NS).text);
			return;
		}
		progress = load_progress(state_of(session)->load);
		deadline_ns = session_now_ns(session) + STALL_TIMEOUT_NS;
	}
}

void io_interrupt_load(struct session *session, unsigned controllers)
{
	if (load_runs_on(session->io->load, controllers)) {
		load_stop(session->io->load);
		load_interrupt(session->io->load);
	}
}

void io_stop_load(struct session *session, bool drain)
{
	if (!state_of(session)->load || !load_running(state_of(session)->load))
		return;
	load_stop(state_of(session)->load);
	if (drain)
		await_load_end(session);
}

static bool has_io_queue(struct session *session, int index)
{
	if (function_takes_commands(session, index) &&
	    session->enable->functions[index].lacks_io_queues)
		return attempt_refused(session, "there could be no I/O: %s",
				       session->enable->functions[index].queue_creation.cause.text);
	if (!function_takes_commands(session, index) ||
	    !controller_has_queue(session->controllers[index], IO_QUEUE))
		return attempt_missed(
			session, "there could be no I/O: controller %d was not running", index);
	return true;
}

static bool can_do_io(struct session *session)
{
	if (!has_io_queue(session, 0))
		return false;
	io_stop_load(session, true);
	return !load_running(state_of(session)->load) &&
	       (state_of(session)->media_ready || io_await_recovery(session, NEVER_NS));
}

void io_run_load(struct session *session, const struct load_shape *shape)
{
	bool started;

	if (!can_do_io(session) ||
	    (shape->controller && !has_io_queue(session, controller_index(shape->controller))))
		return;
	started = load_start(state_of(session)->load, shape);
	if (started)
		retry_note_success(&state_of(session)->loads);
	else if (!functions_silence_is_excused(session))
		retry_note_failure(&state_of(session)->loads,
				   load_failure(state_of(session)->load));
	if (!started)
		attempt_refused(session, "the write load could not start: %s",
				load_failure(state_of(session)->load));
	else if (shape->writes)
		await_load_end(session);
}

void io_fill(struct session *session, bool once)
{
	struct io_state *io = state_of(session);
	/* The ledger does not outlive the process, so a resumed run knows nothing of the blocks. */
	bool after_resume = session->setup.time_offset_ns && !io->has_filled;

	if ((once && load_is_filled(io->load)) || !can_do_io(session))
		return;
	io->has_filled = true;
	if (!load_fill(io->load, after_resume) && outcome_is_running(session))
		attempt_refused(session, "the fill could not be finished: %s",
				*load_failure(io->load) ? load_failure(io->load)
							: "its queue was lost");
}

int64_t io_random_between(struct session *session, int64_t low, int64_t high)
{
	return random_between(&state_of(session)->waits, low, high);
}

void io_read_back(struct session *session, bool all)
{
	if (!load_has_written(state_of(session)->load))
		attempt_missed(session, "there was nothing to read back: no load has written yet");
	else if (can_do_io(session) && !load_read_back(state_of(session)->load, all))
		attempt_refused(session, "the read-back could not be finished: %s",
				*load_failure(state_of(session)->load)
					? load_failure(state_of(session)->load)
					: "the namespace stayed not ready");
}

const char *io_why_unusable(const struct session *session)
{
	const struct retry *parts[] = { &session->enable->functions[0].queue_creation,
					&state_of(session)->reads, &state_of(session)->loads };

	if (!state_of(session)->load)
		return state_of(session)->no_load.text;
	for (size_t i = 0; i < COUNT_OF(parts); i++) {
		if (retry_has_given_up(parts[i]))
			return parts[i]->cause.text;
	}
	return NULL;
}

enum readiness {
	MEDIA_SILENT,
	MEDIA_NOT_READY,
	MEDIA_DEGRADED,
	MEDIA_READY,
};

static enum readiness namespace_readiness(struct session *session)
{
	struct command command = command_identify(CNS_NAMESPACE_STATUS, namespace_of(session));
	struct namespace_status nstat;
	uint8_t page[IDENTIFY_BYTES];
	int status = controller_run(session->controllers[0], &command, page, NULL);

	if (status != NVME_SC_SUCCESS)
		return status == STATUS_NO_ANSWER ? MEDIA_SILENT : MEDIA_READY;
	if (!namespace_status_decode((struct bytes){ page, sizeof(page) }, &nstat) || !nstat.ready)
		return MEDIA_NOT_READY;
	return nstat.impact == IOI_DEGRADED ? MEDIA_DEGRADED : MEDIA_READY;
}

static enum readiness poll_media(struct session *session)
{
	const struct scratch *scratch = &session->setup.slot->scratch;
	enum readiness readiness = MEDIA_READY;
	struct command read;
	int status;

	if (!function_takes_commands(session, 0))
		return MEDIA_SILENT;
	if (session->identity->functions[0].identify.has_epf ||
	    session->identity->functions[0].identify.has_fq)
		readiness = namespace_readiness(session);
	if (readiness < MEDIA_DEGRADED || !state_of(session)->load ||
	    session->enable->functions[0].lacks_io_queues)
		return readiness;
	read = command_read(scratch->nsid, scratch->first_block,
			    load_block_bytes(state_of(session)->load));
	status = controller_run_first_read(session->controllers[0], &read);
	if (status == STATUS_NO_ANSWER)
		return MEDIA_SILENT;
	return status == NVME_SC_NS_NOT_READY ? MEDIA_NOT_READY : readiness;
}

/* The next poll that a limit calls for: one just before it, and one just after. */
static int64_t poll_at_limit_ns(int64_t present_ns, int64_t enabled_ns, int64_t limit_ns)
{
	int64_t before_ns = enabled_ns + limit_ns - min_i64(PAST_LIMIT_NS, limit_ns / 50);
	int64_t after_ns = enabled_ns + limit_ns + PAST_LIMIT_NS;

	if (!limit_ns || after_ns <= present_ns)
		return NEVER_NS;
	return before_ns > present_ns ? before_ns : after_ns;
}

/* Gaps grow with the time waited, and no gap steps over a limit that a rule will ask about. */
static int64_t next_poll_ns(const struct session *session, int64_t enabled_ns)
{
	static const int64_t ocp_limits_ns[] = { OCP_PROFILE_B_LIMIT_NS, OCP_IO_LIMIT_NS,
						 OCP_PROFILE_B_ABRUPT_LIMIT_NS,
						 OCP_REBUILD_LIMIT_NS };
	const struct identify *identify = &session->identity->functions[0].identify;
	bool ocp = session->setup.slot->declares.ocp == DECLARED_YES;
	int64_t present_ns = session_now_ns(session);
	int64_t next_ns = present_ns + max_i64(FIRST_POLL_GAP_NS, (present_ns - enabled_ns) / 3);

	for (int i = 0; i < identify->power_state_count; i++) {
		int64_t limit_ns = scaled_time_ns(identify->power_states[i].epf_recovery);

		next_ns = min_i64(next_ns, poll_at_limit_ns(present_ns, enabled_ns, limit_ns));
	}
	/* OCP's limits run from the enable, and by TTR-22 also from the end of a reset. */
	for (size_t i = 0; ocp && i < COUNT_OF(ocp_limits_ns); i++) {
		next_ns = min_i64(next_ns,
				  poll_at_limit_ns(present_ns, enabled_ns, ocp_limits_ns[i]));
		next_ns = min_i64(next_ns, poll_at_limit_ns(present_ns, session->link->resumed_ns,
							    ocp_limits_ns[i]));
	}
	return next_ns;
}

/* Only a wait that no step cut short, and that nothing excuses, shows that reading is broken. */
static bool give_up_on_media(struct session *session, int64_t latest_ns, const char *cause)
{
	if (latest_ns == NEVER_NS && !functions_silence_is_excused(session) &&
	    function_takes_commands(session, 0)) {
		retry_note_failure(&state_of(session)->reads, cause);
		return attempt_refused(session, "%s", cause);
	}
	return attempt_missed(session, "%s", cause);
}

bool io_await_recovery(struct session *session, int64_t latest_ns)
{
	int64_t enabled_ns = session->enable->functions[0].enabled_ns;
	int64_t reported_ns = min_i64(features_recovery_time_ns(session), LONGEST_RECOVERY_NS);
	int64_t deadline_ns =
		min_i64(latest_ns, session_now_ns(session) + reported_ns + MEDIA_TIMEOUT_NS);
	/* Degraded I/O is worth waiting out only while a rule can still learn from it. */
	int64_t degraded_until_ns =
		session->pls->may_be_recovering ? enabled_ns + reported_ns + PAST_LIMIT_NS : 0;
	enum readiness readiness;
	struct problem cause;
	int64_t polled_ns;

	if (!retry_is_due(&state_of(session)->reads))
		return attempt_refused(session, "%s", state_of(session)->reads.cause.text);
	do {
		polled_ns = session_now_ns(session);
		readiness = poll_media(session);
		if (readiness == MEDIA_SILENT)
			return give_up_on_media(
				session, latest_ns,
				function_takes_commands(session, 0)
					? controller_last_failure(session->controllers[0])
					: "the namespace could not be polled: controller 0 was not "
					  "running");
		if (readiness == MEDIA_READY ||
		    (readiness == MEDIA_DEGRADED && polled_ns >= degraded_until_ns)) {
			retry_note_success(&state_of(session)->reads);
			state_of(session)->media_ready = true;
			if (session->enable->first_due)
				pls_note_recovered(session);
			return true;
		}
		poll_loop_until(session, min_i64(latest_ns, next_poll_ns(session, enabled_ns)));
	} while (polled_ns < deadline_ns && outcome_is_running(session));
	problem_say(&cause, "the namespace was not ready after %s",
		    duration_text(polled_ns - enabled_ns).text);
	return give_up_on_media(session, latest_ns, cause.text);
}

static void on_event(struct session *session, const struct event *event)
{
	if (event->kind == EVENT_PROGRESS && session->setup.progress)
		session->setup.progress->put(session->setup.progress, event);
	if (state_of(session)->load)
		load_note_command(state_of(session)->load, event);
}

void io_prepare(struct session *session)
{
	const struct slot *slot = session->setup.slot;
	struct load_area area = { slot->scratch.nsid, slot->scratch.first_block,
				  slot->scratch.blocks };
	uint64_t salt = session->setup.seed;

	state_of(session)->waits.state =
		~session->setup.seed + (uint64_t)session->setup.time_offset_ns;
	if (!area.nsid) {
		problem_say(&state_of(session)->no_load, "the bench has no \"scratch\" area");
		return;
	}
	/* Real media still holds the stamps of earlier runs, which may have had this seed. */
	if (!slot_traits(slot)->cheap_to_reopen &&
	    getrandom(&salt, sizeof(salt), GRND_NONBLOCK) < 0)
		salt += (uint64_t)session_now_ns(session);
	state_of(session)->load =
		load_new(session->controllers[0], &session->identity->functions[0].identify, area,
			 session->setup.seed, salt, session->clock, poll_loop_waiter(session),
			 events_sink(session), &state_of(session)->no_load);
	if (!state_of(session)->load)
		return;
	load_record_namespace(state_of(session)->load);
	events_add_listener(session, on_event);
}

int64_t io_poll(struct session *session)
{
	const struct shutdown_state *shutdown = &session->shutdown->latest;

	/* CSTS has just been read, so the completions that were taken so far came before 10b. */
	if (state_of(session)->load && shutdown->complete_ns == NEVER_NS &&
	    shutdown->asked == functions_mask(session, STEP_ALL_CONTROLLERS))
		load_note_shutdown_in_progress(state_of(session)->load);
	if (state_of(session)->load && load_running(state_of(session)->load) &&
	    load_poll(state_of(session)->load))
		return session_now_ns(session);
	return NEVER_NS;
}

void io_note_enable(struct session *session)
{
	state_of(session)->media_ready = false;
}

const char *io_why_no_scratch(const struct session *session)
{
	return state_of(session)->load ? NULL : state_of(session)->no_load.text;
}

void io_give_up_scratch(struct session *session, const char *reason)
{
	if (!state_of(session)->load)
		return;
	load_free(state_of(session)->load);
	state_of(session)->load = NULL;
	problem_say(&state_of(session)->no_load, "%s", reason);
}
