#include "harness/runner/gaps.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

TEST(percentiles_are_never_low_and_at_most_a_bucket_high)
{
	struct gaps *gaps = test_keep(must_alloc(1, sizeof(*gaps)));
	struct sampling summary;

	for (int64_t gap_us = 1; gap_us <= 1000; gap_us++)
		gaps_add(gaps, gap_us * NS_PER_US);
	summary = gaps_summary(gaps);
	ck_assert_uint_eq(summary.reads, 1000);
	ck_assert_int_ge(summary.median_ns, 500000);
	ck_assert_int_le(summary.median_ns, 516000);
	ck_assert_int_ge(summary.p99_ns, 990000);
	ck_assert_int_le(summary.p99_ns, 1000000);
	ck_assert_int_eq(summary.worst_ns, 1000000);
}

TEST(the_smallest_and_the_largest_gaps_fit)
{
	struct gaps *gaps = test_keep(must_alloc(1, sizeof(*gaps)));

	gaps_add(gaps, 7);
	gaps_add(gaps, INT64_MAX);
	ck_assert_int_eq(gaps_summary(gaps).median_ns, 7);
	ck_assert_int_eq(gaps_summary(gaps).p99_ns, INT64_MAX);
}
