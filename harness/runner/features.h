/* The features that a case can change, and the times that depend on them. */
#pragma once

#include "harness/runner/state.h"

/* Reads them through controller 0. False if the drive did not answer. */
bool features_read(struct session *session);

/* Sets one and reads it back. */
void feature_set(struct session *session, uint8_t feature, int value);

/* Sets whatever differs from the start of the run. */
void features_restore(struct session *session);

/* What the drive reports for a power state and the mode that is on; 0 if it does not. */
int64_t vault_time_ns(const struct session *session, int power_state);

/* The same for the present power state or, if that reports none, the longest of any. */
int64_t likely_vault_time_ns(const struct session *session);

/* The longest EPFRT of any power state; 0 if there is none. */
int64_t recovery_time_ns(const struct session *session);
