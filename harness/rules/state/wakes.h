/* What out-of-band commands may have done to the media since the drive last started. */
#pragma once

#include "harness/rules/state/exchanges.h"

struct wakes {
	/* An ISH media command may have been processed during a shutdown. */
	bool maybe;
	/* One was never answered, so it may be processed at any time before the next cut. */
	bool abandoned;
	/* When the first of those began. */
	int64_t abandoned_since_ns;
	/* One was served during this shutdown of every controller; and had begun at 10b. */
	bool surely;
	bool surely_after_complete;
	/* When the latest media command that was not aborted ended. */
	int64_t media_used_ns;
	/* The latest of each kind in this shutdown; the state is EXCHANGE_UNUSED if none. */
	struct exchange waker;
	struct exchange aborted;
	struct exchange ish_without_media;
	/* The shutdown requests and resets that the `surely` flags have outlived. */
	uint64_t epoch;
};

struct world;

void wakes_update(struct world *world, const struct event *event);

/* The state if power went now, counting the commands that are still in flight. */
struct wakes wakes_at_cut(const struct world *world, struct span when);
