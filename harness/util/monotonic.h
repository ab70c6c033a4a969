/* The host's own clock, which runs in real time on a virtual bench too. */
#pragma once

#include <time.h>

#include "harness/util/span.h"

static inline int64_t monotonic_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_S + now.tv_nsec;
}
