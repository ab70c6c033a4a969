/* The host's own clocks, for what is not on a timeline. */
#pragma once

#include <time.h>

#include "harness/util/span.h"

static inline int64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}
