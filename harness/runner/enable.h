/* Bringing controllers up, with all that the runner does after each enable. */
#pragma once

#include "harness/runner/session.h"
#include "harness/util/retry.h"

struct function_enable {
	/* When EN was last set, and the longest that RDY has taken. */
	int64_t enabled_ns;
	int64_t ready_took_ns;
	struct retry queue_creation;
	/* It has been enabled, and has to do without I/O queues. */
	bool lacks_io_queues;
};

struct enable_state {
	struct function_enable functions[RIG_MAX_FUNCTIONS];
	/* No controller has been enabled since power-on. */
	bool first_due;
	/* What RDY took at the latest enable that was waited for. */
	int64_t took_ns;
};

/* Enables those that are not, and nothing more. True if all are ready. */
bool enable_only(struct session *session, int controller);

/*
 * Also creates their queues and reads the features. After power-on it checks the serial number,
 * waits for the media and reads the counters too. True if all take commands afterwards.
 */
bool enable_run(struct session *session, int controller);
bool enable_run_as(struct session *session, int controller, const struct enable_step *how);

/* Waits for RDY to follow each enable or disable that did not wait. True if it has. */
bool enable_finish_changes(struct session *session);

void enable_note_power_on(struct session *session);
