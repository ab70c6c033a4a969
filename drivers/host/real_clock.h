/* The clock port on CLOCK_MONOTONIC, which is also the clock of GPIO edges. */
#pragma once

#include <time.h>

#include "drivers/clock_port.h"
#include "harness/util/monotonic.h"

/* Never changes once started, so each back end keeps a copy. */
struct real_clock {
	struct clock_port port;
	int64_t origin_ns;
};

struct real_clock real_clock_start(void);
int64_t real_clock_now(const struct real_clock *clock);

struct timespec timespec_of(int64_t duration_ns);
void sleep_ns(int64_t duration_ns);
