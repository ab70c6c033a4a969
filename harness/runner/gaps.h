/* The distribution of the gaps between CSTS reads, in fixed memory. */
#pragma once

#include "harness/timeline/event_run.h"

/* Each power of two is split into this many buckets, so a figure is at most about 3% high. */
#define GAP_STEPS 32

struct gaps {
	uint64_t buckets[64 * GAP_STEPS];
	uint64_t count;
	int64_t worst_ns;
};

void gaps_add(struct gaps *gaps, int64_t gap_ns);

/* The percentiles are rounded up. */
struct sampling gaps_summary(const struct gaps *gaps);
