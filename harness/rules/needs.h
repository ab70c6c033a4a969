/* Reasons for `why_not` that several groups share. Each returns NULL if the need is met. */
#pragma once

#include "harness/rules/state/subject.h"

const char *needs_power(const struct subject *subject);
const char *needs_endpoint(const struct subject *subject);

/* The Ignore Shutdown proposal: alone; with an endpoint to use; with a relay as well. */
const char *needs_proposal(const struct subject *subject);
const char *needs_ish(const struct subject *subject);
const char *needs_ish_and_power(const struct subject *subject);
