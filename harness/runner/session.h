/* Runs cases on one slot, through its ports alone. */
#pragma once

#include <signal.h>
#include <stdatomic.h>

#include "drivers/rig.h"
#include "harness/pages/identify.h"
#include "harness/plan/bench/bench.h"
#include "harness/plan/case/campaign.h"
#include "harness/runner/recorder.h"
#include "harness/spec/lasting_features.h"

/* All of it must outlive the session. */
struct session_setup {
	const struct slot *slot;
	struct rig *rig;
	struct recorder *recorder;
	uint64_t seed;
	/* Added to every recorded time, so that a resumed timeline's clock goes on. */
	int64_t time_offset_ns;
	/* What the run that is being resumed has changed, or NULL. */
	const struct lasting_features *left_changed;
	/* Ends a case at its first failure that is not waived, and leaves the drive as it is. */
	bool stop_on_failure;
	/* Either may be NULL: a signal's number once one has come; a count that shows life. */
	const volatile sig_atomic_t *signal;
	atomic_ulong *heartbeat;
	/* It gets the PROGRESS events, and must not block. It may be NULL. */
	struct event_sink *progress;
};

struct session;

/* The timeline's opening lines, or RESUME, must already be with the recorder. */
struct session *session_new(const struct session_setup *setup);
void session_free(struct session *session);

int64_t session_now_ns(const struct session *session);
const struct slot *session_slot(const struct session *session);
const struct rig *session_rig(const struct session *session);

/*
 * Takes the drive, and records its identity and a baseline of its counters. False after a rig error
 * or a signal.
 */
bool session_begin(struct session *session);

/* Makes one clean power cycle if the bench has a relay, to show that the rig adds no others. */
bool session_control_cycle(struct session *session);

/* The first controller's, once the session has begun. */
const struct identify *session_identity(const struct session *session);

/* Ends the run with a rig error that the caller has found. */
void session_fail(struct session *session, const char *cause);

/*
 * Runs a case, again with other timing if it proves inconclusive, and leaves the drive in the known
 * state. The result lasts until the next call. It is NULL only if the timeline cannot be written.
 */
const struct case_summary *session_run_case(struct session *session,
					    const struct test_case *test_case, uint64_t ordinal,
					    uint64_t round);

/* Why the case would be skipped on this drive and bench, or NULL. */
const char *session_why_skip(struct session *session, const struct test_case *test_case);

/* RUN_FINISHED while more cases can be run; otherwise why they cannot. */
enum run_outcome session_outcome(const struct session *session);

/* The rig error that ended it; or else the first that it survived; or "". */
const char *session_error(const struct session *session);

/* Main power cuts so far. */
uint64_t session_power_cycles(const struct session *session);

/*
 * After a signal or a rig error, turns the power on, releases the pins and restores the features
 * as far as the rig still allows. Then it activates the firmware that the run found, disables the
 * controllers and records RUN_END.
 * After steps by hand it only records that.
 */
void session_end(struct session *session);
