#include "harness/runner/gaps.h"

#define STEP_BITS __builtin_ctz(GAP_STEPS)

static size_t bucket_of(uint64_t gap_ns)
{
	int shift;

	if (gap_ns < GAP_STEPS)
		return gap_ns;
	shift = 63 - __builtin_clzll(gap_ns) - STEP_BITS;
	return (size_t)shift * GAP_STEPS + (gap_ns >> shift);
}

static int64_t top_of(size_t bucket)
{
	size_t shift = bucket < GAP_STEPS ? 0 : bucket / GAP_STEPS - 1;

	return (int64_t)(((uint64_t)(bucket - shift * GAP_STEPS + 1) << shift) - 1);
}

void gaps_add(struct gaps *gaps, int64_t gap_ns)
{
	gaps->buckets[bucket_of((uint64_t)max_i64(gap_ns, 0))]++;
	gaps->count++;
	gaps->worst_ns = max_i64(gaps->worst_ns, gap_ns);
}

static int64_t percentile(const struct gaps *gaps, uint64_t percent)
{
	uint64_t seen = 0;

	for (size_t bucket = 0; bucket < COUNT_OF(gaps->buckets); bucket++) {
		seen += gaps->buckets[bucket];
		if (seen * 100 >= gaps->count * percent)
			return min_i64(top_of(bucket), gaps->worst_ns);
	}
	return gaps->worst_ns;
}

struct sampling gaps_summary(const struct gaps *gaps)
{
	return (struct sampling){
		.reads = gaps->count,
		.median_ns = percentile(gaps, 50),
		.p99_ns = percentile(gaps, 99),
		.worst_ns = gaps->worst_ns,
	};
}
