/*
 * The recent history of one value whose changes are known only within time bounds. Each possible
 * value is a bit, so a set of bits means "one of these", both in what is recorded and in what is
 * returned.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "harness/util/span.h"

#define TRACK_CHANGES 32

/* The values of a track that is true or false, and of any track that is not known. */
#define TRACK_NO 1U
#define TRACK_YES 2U
#define TRACK_ANY UINT32_MAX

struct change {
	struct span when;
	uint32_t values;
};

struct track {
	struct change changes[TRACK_CHANGES];
	uint64_t count;
};

static inline uint32_t track_truth(bool yes)
{
	return yes ? TRACK_YES : TRACK_NO;
}

void track_init(struct track *track, uint32_t values);

/* Records a change, or gives its bounds to one that was begun. The same value is no change. */
void track_set(struct track *track, uint32_t values, struct span when);

/* Records a change that may come at any time from `first_ns` until `track_set` bounds it. */
void track_begin(struct track *track, uint32_t values, int64_t first_ns);

static inline const struct change *track_latest(const struct track *track)
{
	return &track->changes[(track->count - 1) % TRACK_CHANGES];
}

/* The latest value, whether or not the change to it is over. */
static inline bool track_is(const struct track *track, uint32_t values)
{
	return track_latest(track)->values == values;
}

/* As `track_during`, by a walk through the history. */
uint32_t track_search(const struct track *track, struct span span);

/* Every value that it may have had at some moment of the span; all, if that is too long ago. */
static inline uint32_t track_during(const struct track *track, struct span span)
{
	const struct change *latest = track_latest(track);

	/* The rules ask at every event, and nearly always about a time after the latest change. */
	if (latest->when.last_ns <= span.first_ns && latest->when.first_ns <= span.last_ns &&
	    latest->values)
		return latest->values;
	return track_search(track, span);
}

/* Whether it had one of the values at every moment, however the uncertainty falls. */
static inline bool track_surely(const struct track *track, uint32_t values, struct span span)
{
	return !(track_during(track, span) & ~values);
}

/* Whether it may have had one of the values at some moment. */
static inline bool track_maybe(const struct track *track, uint32_t values, struct span span)
{
	return track_during(track, span) & values;
}

bool track_may_have_changed(const struct track *track, struct span span);
