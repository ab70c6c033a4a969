/* The moments and delays that steps are timed by. */
#pragma once

#include "harness/runner/state.h"

int64_t delay_ns(const struct session *session, struct delay delay);

/* The same for the offset from a moment, which further attempts at a case vary. */
int64_t offset_ns(const struct session *session, struct delay delay);

/* When a moment that can be aimed at came or is assumed to come; NEVER_NS if that is unknown. */
int64_t moment_ns(const struct session *session, enum moment moment);

/* In band, on any controller. */
bool commands_in_flight(const struct session *session);

/* Waits until `plus_ns` after it. `within_ns`, unless 0, ends it sooner. False if it never came. */
bool moment_await(struct session *session, enum moment moment, int64_t plus_ns, int64_t within_ns);
