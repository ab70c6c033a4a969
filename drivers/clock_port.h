/* The one monotonic clock on which every port reports. */
#pragma once

#include <stdint.h>

struct clock_port {
	/* Nanoseconds since the rig was opened. */
	int64_t (*now)(struct clock_port *clock);

	/*
	 * Says that the caller has polled everything and has nothing to do before `until_ns`.
	 * A real clock returns at once. A virtual one skips ahead, stopping one sampling gap short
	 * of the next thing that could be observed, so that the polls see what ceaseless polling
	 * would have seen. Time always moves.
	 */
	void (*idle)(struct clock_port *clock, int64_t until_ns);
};
