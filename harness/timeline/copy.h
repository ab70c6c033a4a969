/* Keeping events beyond the call that delivered them. */
#pragma once

#include "harness/timeline/event.h"

/* A copy with its own strings and bytes, in one block that the caller frees. */
struct event *event_copy(const struct event *event);
