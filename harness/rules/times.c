#include "harness/rules/times.h"

#include <string.h>

static const struct quantity_words words[QUANTITY_COUNT] = {
	[QUANTITY_SHUTDOWN] = { "shutdown", "Shutdown", "RTD3E" },
	[QUANTITY_READY] = { "ready", "Enable to ready", "Ready timeout" },
	[QUANTITY_WAKE] = { "wake", "Wake by ISH", "Limit" },
	[QUANTITY_EPF_VAULT] = { "epf_vault", "Emergency Power Fail vault", "EPFVT" },
	[QUANTITY_FQ_VAULT] = { "fq_vault", "Forced Quiescence vault", "FQVT" },
	[QUANTITY_RECOVERY] = { "recovery", "Recovery after EPF", "EPFRT" },
	[QUANTITY_ENDPOINT_START] = { "endpoint_start", "Power-on to the endpoint's first answer",
				      "1 s + MUT" },
	[QUANTITY_SHUTDOWN_NORMAL] = { "shutdown_normal", "Normal shutdown", "RTD3E" },
	[QUANTITY_SHUTDOWN_ABRUPT] = { "shutdown_abrupt", "Abrupt shutdown", "NSSL" },
	[QUANTITY_POWER_TO_LINK] = { "power_to_link", "Power-on to link", "Limit" },
	[QUANTITY_POWER_TO_LINK_CLEAN] = { "power_to_link_clean",
					   "Power-on to link, after a clean cut", "Limit" },
	[QUANTITY_POWER_TO_LINK_DIRTY] = { "power_to_link_dirty",
					   "Power-on to link, after a dirty cut", "Limit" },
	[QUANTITY_POWER_TO_READY] = { "power_to_ready", "Power-on to ready", "Limit" },
	[QUANTITY_POWER_TO_READY_CLEAN] = { "power_to_ready_clean",
					    "Power-on to ready, after a clean cut", "Limit" },
	[QUANTITY_POWER_TO_READY_DIRTY] = { "power_to_ready_dirty",
					    "Power-on to ready, after a dirty cut", "Limit" },
	[QUANTITY_POWER_TO_IO] = { "power_to_io", "Power-on to the first Read", "Limit" },
	[QUANTITY_POWER_TO_IO_CLEAN] = { "power_to_io_clean",
					 "Power-on to the first Read, after a clean cut", "Limit" },
	[QUANTITY_POWER_TO_IO_DIRTY] = { "power_to_io_dirty",
					 "Power-on to the first Read, after a dirty cut", "Limit" },
};

const struct quantity_words *quantity_words(enum quantity quantity)
{
	return &words[quantity];
}

static struct time_point joined(struct time_point a, struct time_point b)
{
	return (struct time_point){
		.took = { min_i64(a.took.first_ns, b.took.first_ns),
			  max_i64(a.took.last_ns, b.took.last_ns) },
		.limit_ns = a.limit_ns && b.limit_ns ? min_i64(a.limit_ns, b.limit_ns)
						     : max_i64(a.limit_ns, b.limit_ns),
		.over_limit = a.over_limit + b.over_limit,
	};
}

void time_series_halve(struct time_series *series)
{
	struct time_point *points = series->points;

	for (size_t i = 0; i < series->point_count; i += 2)
		points[i / 2] =
			i + 1 < series->point_count ? joined(points[i], points[i + 1]) : points[i];
	series->point_count = (series->point_count + 1) / 2;
	series->per_point *= 2;
}

/* The point stands for `count` measurements, which is at most `per_point`. */
static void add_point(struct time_series *series, struct time_point point, uint64_t count)
{
	size_t index;

	if (series->count >= series->per_point * TIME_SERIES_MAX_POINTS)
		time_series_halve(series);
	index = series->count / series->per_point;
	series->points[index] =
		index < series->point_count ? joined(series->points[index], point) : point;
	series->point_count = index + 1;
	series->whole = series->count ? joined(series->whole, point) : point;
	series->count += count;
}

static void note_slowest(struct time_series *series, const struct measurement *measurement)
{
	if (series->count == 0 || measurement->took.first_ns > series->slowest.took.first_ns)
		series->slowest = *measurement;
}

void time_series_add(struct time_series *series, const struct measurement *measurement)
{
	const struct time_point point = {
		.took = measurement->took,
		.limit_ns = measurement->limit_ns,
		.over_limit =
			measurement->limit_ns && measurement->took.first_ns > measurement->limit_ns,
	};

	if (series->count == 0)
		series->per_point = 1;
	note_slowest(series, measurement);
	add_point(series, point, 1);
	series->uncertainty_ns =
		max_i64(series->uncertainty_ns, point.took.last_ns - point.took.first_ns);
	series->loosest_limit_ns = max_i64(series->loosest_limit_ns, point.limit_ns);
	series->unlimited += !point.limit_ns;
	histogram_add(&series->least, point.took.first_ns);
	histogram_add(&series->most, point.took.last_ns);
}

void time_series_append(struct time_series *series, const struct time_series *later)
{
	uint64_t left = later->count;

	if (series->count == 0)
		series->per_point = 1;
	if (later->count)
		note_slowest(series, &later->slowest);
	while (series->per_point < later->per_point)
		time_series_halve(series);
	for (size_t i = 0; i < later->point_count; i++) {
		uint64_t count = i + 1 < later->point_count ? later->per_point : left;

		add_point(series, later->points[i], count);
		left -= count;
	}
	series->uncertainty_ns = max_i64(series->uncertainty_ns, later->uncertainty_ns);
	series->loosest_limit_ns = max_i64(series->loosest_limit_ns, later->loosest_limit_ns);
	series->unlimited += later->unlimited;
	histogram_merge(&series->least, &later->least);
	histogram_merge(&series->most, &later->most);
}

void time_series_release(struct time_series *series)
{
	if (series->count == 0)
		return;
	histogram_release(&series->least);
	histogram_release(&series->most);
	/* The points are most of its size, and none is read past their count. */
	memset(series, 0, offsetof(struct time_series, points));
}

struct span time_series_percentile(const struct time_series *series, unsigned percent)
{
	return (struct span){ histogram_percentile(&series->least, percent).first_ns,
			      histogram_percentile(&series->most, percent).last_ns };
}
