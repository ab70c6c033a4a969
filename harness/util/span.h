/* Moments that are known only within bounds. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define NS_PER_US INT64_C(1000)
#define NS_PER_MS INT64_C(1000000)
#define NS_PER_S INT64_C(1000000000)

/* Later than any real moment, and small enough that adding a duration cannot overflow. */
#define NEVER_NS (INT64_MAX / 4)

/* When something happened: no earlier than `first_ns`, no later than `last_ns`. */
struct span {
	int64_t first_ns;
	int64_t last_ns;
};

static inline int64_t min_i64(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

static inline int64_t max_i64(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

static inline struct span span_at(int64_t moment_ns)
{
	return (struct span){ moment_ns, moment_ns };
}

/* True only if `a` ended before `b` began, however the uncertainty falls. */
static inline bool span_surely_before(struct span a, struct span b)
{
	return a.last_ns < b.first_ns;
}

/* True if the order of `a` and `b` is unknown. */
static inline bool span_overlaps(struct span a, struct span b)
{
	return !span_surely_before(a, b) && !span_surely_before(b, a);
}

/* The shortest and longest time that can have passed between a cause and its effect. */
static inline struct span span_elapsed(struct span cause, struct span effect)
{
	return (struct span){ max_i64(0, effect.first_ns - cause.last_ns),
			      max_i64(0, effect.last_ns - cause.first_ns) };
}
