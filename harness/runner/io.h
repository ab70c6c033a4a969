/* The runner's use of the namespace: write loads, read-backs, and waiting for the media. */
#pragma once

#include "harness/data/load.h"
#include "harness/runner/session.h"
#include "harness/util/random.h"
#include "harness/util/retry.h"

struct io_state {
	/* NULL if there can be no I/O, and then `no_load` has the reason. */
	struct load *load;
	struct problem no_load;
	/* Reading the scratch area. */
	struct retry reads;
	/* Starting a load. */
	struct retry loads;
	/* The namespace has served a read since the last enable. */
	bool media_ready;
	bool has_filled;
	struct random waits;
};

/* Starts a load and, unless it is endless, waits for its end. */
void io_run_load(struct session *session, const struct load_shape *shape);

/* Submits no more writes; with `drain`, waits for those in flight. */
void io_stop_load(struct session *session, bool drain);

/* Stops the write load, if a reset of these controllers is about to take its queue. */
void io_interrupt_load(struct session *session, unsigned controllers);

/* With `once`, it does nothing if the area is known to be filled. */
void io_fill(struct session *session, bool once);

void io_read_back(struct session *session, bool all);

/* Draws the length of a random wait from the seed. */
int64_t io_random_between(struct session *session, int64_t low, int64_t high);

/*
 * Polls until the namespace serves a read and, after PLN#, no longer reports degraded I/O.
 * It has a bound of its own, so `latest_ns` may be NEVER_NS.
 */
bool io_await_recovery(struct session *session, int64_t latest_ns);

/* Why no case can use the scratch area, or NULL. */
const char *io_why_unusable(const struct session *session);

/* Sets up the scratch area, once the drive has been identified. */
void io_prepare(struct session *session);

int64_t io_poll(struct session *session);

/* Controller 0 is being enabled, so the media may not be ready. */
void io_note_enable(struct session *session);

/* Why the scratch area could not be set up, or NULL. */
const char *io_why_no_scratch(const struct session *session);

/* No later case may use the scratch area, for this reason. */
void io_give_up_scratch(struct session *session, const char *reason);
