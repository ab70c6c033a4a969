/* Requesting a shutdown, and following it in CSTS. */
#pragma once

#include "harness/mi/client.h"
#include "harness/runner/session.h"
#include "harness/util/retry.h"

struct shutdown_state {
	/* The controllers that were asked, as bits; 0 if none is shutting or shut down. */
	unsigned asked;
	bool subsystem;
	/* NEVER_NS until they come. */
	int64_t requested_ns;
	int64_t in_progress_ns;
	int64_t complete_ns;
	/* The harness has waited for it as long as it ever will. */
	bool given_up;
};

struct shutdown_tracker {
	struct shutdown_state latest;
	/* The id of a case's own Shutdown command, and what `latest` was before it. */
	uint64_t command_id;
	struct shutdown_state before_command;
	/* How long the latest complete one took. */
	int64_t took_ns;
	struct retry queue_deletion[RIG_MAX_FUNCTIONS];
};

/* Does what a host does before that kind of shutdown, requests it, and does not wait. */
void shutdown_request(struct session *session, int controller, bool abrupt,
		      enum shutdown_route route);

/* The same, with a step's further choices. NSSD is written on `controller`, or on the first. */
void shutdown_request_as(struct session *session, int controller, const struct shutdown_step *how);

/* The same with a case's own NVMe-MI Shutdown command. Returns its id, or 0. */
uint64_t shutdown_request_by_command(struct session *session, const struct mi_request *request);

/* Such a command goes to any drive, and one that refuses it is not shutting down. */
void shutdown_on_event(struct session *session, const struct event *event);

/* Takes note of a change in CSTS. */
void shutdown_follow(struct session *session);

/* A reset or a cut has come between these controllers and their shutdown. */
void shutdown_forget(struct session *session, unsigned controllers);

/* Whether one was requested and can still be expected to complete. */
bool shutdown_under_way(const struct session *session);

/* Waits for 10b, at most until the harness gives up on the shutdown or until `deadline_ns`. */
bool shutdown_await(struct session *session, int64_t deadline_ns);

/* How long after its request the harness gives up on a shutdown. */
int64_t shutdown_timeout_ns(const struct session *session, bool subsystem);

/* An earlier run may have left a subsystem shutdown behind, which no enable ends. */
void shutdown_note_leftover(struct session *session);

/* Takes back `shutdown_forget`, for a shutdown that outlives a reset. */
void shutdown_restore(struct session *session, struct shutdown_state earlier);
