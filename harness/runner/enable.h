/* Bringing controllers up, with all that the runner does after each enable. */
#pragma once

#include "harness/runner/state.h"

/* Enables those that are not, and nothing more. True if all are ready. */
bool enable_only(struct session *session, int controller);

/*
 * Also creates their queues and reads the features. After power-on it checks the serial number,
 * waits for the media and reads the counters too. True if all take commands afterwards.
 */
bool enable_run(struct session *session, int controller);

/* Reads the SMART counters and the new log events through any controller that can. */
bool counters_read(struct session *session);
