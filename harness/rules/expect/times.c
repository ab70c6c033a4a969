/* Expectations about a time: its maximum, its median or its 99th percentile. */
#include <inttypes.h>
#include <string.h>

#include "harness/rules/expect/trial.h"
#include "harness/rules/record.h"
#include "harness/util/text.h"

struct statistic {
	const char *kind;
	unsigned percent;
	/* With fewer measurements than this, a percentile would only be the longest or shortest. */
	uint64_t fewest;
};

static struct statistic statistic_of(const struct expectation *expected)
{
	if (expected->kind == EXPECT_MEDIAN)
		return (struct statistic){ "median", 50, 3 };
	if (expected->kind == EXPECT_P99)
		return (struct statistic){ "p99", 99, 100 };
	return (struct statistic){ "max", 100, 1 };
}

const struct time_series *trial_series(const struct expectation_trial *trial,
				       const struct time_series *times)
{
	for (int quantity = 0; quantity < QUANTITY_COUNT; quantity++) {
		if (times[quantity].count &&
		    strcmp(quantity_words(quantity)->key, trial->expected->time) == 0)
			return &times[quantity];
	}
	return NULL;
}

static void fail(struct expectation_trial *trial, const struct time_series *series,
		 struct span bounds, struct rule_results *results)
{
	const struct measurement *slowest = &series->slowest;
	struct duration_text least = duration_text(slowest->took.first_ns);
	struct duration_text most = duration_text(slowest->took.last_ns);
	struct finding *finding;
	struct problem seen;

	problem_say(&seen, "over %" PRIu64 " measurement%s it was at least %s", series->count,
		    series->count == 1 ? "" : "s", duration_text(bounds.first_ns).text);
	finding = trial_fail(trial, results, statistic_of(trial->expected).kind,
			     span_at(slowest->at_ns), seen.text);
	finding_note(finding, slowest->at_ns - slowest->took.last_ns, "the slowest of them began");
	if (strcmp(least.text, most.text) == 0)
		finding_note(finding, slowest->at_ns, "it ended, after %s", least.text);
	else
		finding_note(finding, slowest->at_ns, "it ended, after %s to %s", least.text,
			     most.text);
}

void trial_judge_time(struct expectation_trial *trial, const struct time_series *times,
		      struct rule_results *results)
{
	const struct expectation *expected = trial->expected;
	const struct time_series *series = trial_series(trial, times);
	struct statistic statistic = statistic_of(expected);
	struct span bounds;

	if (!series) {
		trial_leave_undecided(trial, "%s was not measured", expected->time);
		return;
	}
	bounds = time_series_percentile(series, statistic.percent);
	if (series->count < statistic.fewest)
		trial_leave_undecided(
			trial, "a %s needs %" PRIu64 " measurements of %s, and there %s %" PRIu64,
			statistic.kind, statistic.fewest, expected->time,
			series->count == 1 ? "was" : "were", series->count);
	else if (bounds.first_ns > expected->limit_ns)
		fail(trial, series, bounds, results);
	else if (bounds.last_ns <= expected->limit_ns)
		trial->checks++;
	else
		trial_leave_undecided(
			trial,
			"the %s of %s lies between %s and %s, on either side of the "
			"limit of %s",
			statistic.kind, expected->time, duration_text(bounds.first_ns).text,
			duration_text(bounds.last_ns).text, duration_text(expected->limit_ns).text);
}
