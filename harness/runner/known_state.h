/*
 * The state in which every case starts: power on, pins released, every controller enabled with its
 * queues at SHST 00b, nothing in flight, the features as they were found, and the counters read.
 */
#pragma once

#include "harness/runner/session.h"

/* Resets and enables these controllers. True if they take commands afterwards. */
bool known_state_restart(struct session *session, int controller);

/* Every controller takes commands at SHST 00b, and no load is running. */
bool known_state_is_running(const struct session *session);

/* Sees what is under way to its end, so that the rules can judge it. It resets nothing. */
void known_state_let_things_finish(struct session *session);

/* From any state. It resorts to a power cycle if it must; failing that too is a rig error. */
bool known_state_restore(struct session *session);

/* A normal shutdown if the drive takes one, a cut, and the known state again. */
bool known_state_by_power_cycle(struct session *session);

/* From the known state, makes the firmware that the run found active again, if it can. */
void known_state_restore_firmware(struct session *session);
