/*
 * When received bytes were on the wire. A sender sets its own clock and a receiver may stretch it,
 * so the bus rate only ever widens a span.
 */
#pragma once

#include "drivers/wiring.h"

/* The drive's rate after any reset, whatever the host's is. */
#define SMBUS_DEFAULT_HZ 100000
#define SMBUS_CLOCKS_PER_BYTE 9
/* The average that the MCTP binding allows (DSP0237). */
#define SMBUS_STRETCH_PER_BYTE_NS (250 * NS_PER_US)

/* The end of something that had not arrived at `empty_ns`, and had at `found_ns`. */
static inline struct span arrival_end(const struct wiring *wiring, int64_t empty_ns,
				      int64_t found_ns)
{
	return (struct span){ max_i64(0, empty_ns - wiring->slack.adapter_ns), found_ns };
}

/* The start of a packet, from its end. */
static inline struct span arrival_start(const struct wiring *wiring, struct span end, size_t bytes)
{
	uint32_t hz = wiring->management.bus_hz;
	int64_t slowest_hz = hz ? min_i64(hz, SMBUS_DEFAULT_HZ) : SMBUS_DEFAULT_HZ;
	int64_t byte_ns = SMBUS_CLOCKS_PER_BYTE * NS_PER_S / slowest_hz + SMBUS_STRETCH_PER_BYTE_NS;

	return (struct span){ max_i64(0, end.first_ns - (int64_t)bytes * byte_ns), end.last_ns };
}
