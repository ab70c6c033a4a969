/*
 * How a client waits without stopping the rest of the rig. Each turn samples CSTS and polls every
 * client and port once, so a waiting loop looks like this:
 *
 *	while (!done(x) && waiter->turn(waiter, deadline_ns))
 *		;
 *	return done(x);
 *
 * A client's own poll function never takes a turn.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct waiter {
	/*
	 * False once a turn has begun at or after the deadline, so the last look is always taken
	 * after it. Also false after a rig error or a signal.
	 */
	bool (*turn)(struct waiter *waiter, int64_t deadline_ns);
};
