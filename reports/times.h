/* Any number of measured times, summed up in fixed room. */
#pragma once

#include "harness/rules/results.h"

#define TIME_SERIES_MAX_POINTS 128

/* Some measurements in a row. */
struct time_point {
	/* From the least that any of them can have taken to the most. */
	struct span took;
	/* The tightest of their limits, or 0. */
	int64_t limit_ns;
	/* How many surely took longer than their own limit. */
	uint64_t over_limit;
};

struct time_series {
	uint64_t count;
	struct time_point whole;
	/* The widest bounds of any one measurement. */
	int64_t uncertainty_ns;
	/* The loosest limit, and how many measurements had none. */
	int64_t loosest_limit_ns;
	uint64_t unlimited;
	/* How many measurements a point stands for. It doubles whenever the points are full. */
	uint64_t per_point;
	size_t point_count;
	struct time_point points[TIME_SERIES_MAX_POINTS];
};

void time_series_add(struct time_series *series, const struct measurement *measurement);

/* Joins neighbouring points in pairs. */
void time_series_halve(struct time_series *series);

struct quantity_words {
	const char *key;
	const char *title;
	const char *limit;
};

const struct quantity_words *quantity_words(enum quantity quantity);
