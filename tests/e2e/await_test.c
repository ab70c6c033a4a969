#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "harness/util/span.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

/* On this drive and after these steps, the moment is more than 4 ms away. */
static const struct distant_moment {
	const char *moment;
	const char *drive;
	const char *steps;
} distant_moments[] = {
	{ "shutdown-complete", "", "shutdown: normal" },
	{ "oob-sent", "", "oob: {command: smart-log, wait: false}" },
	{ "oob-answered", "", "oob: {command: smart-log, wait: false}" },
	{ "command-fetched", "", "command: {command: firmware-slot-log, count: 2, wait: false}" },
	{ "commands-complete", "", "command: {command: firmware-slot-log, wait: false}" },
	{ "pln-noticed", "line_delay: 3ms", "pln: assert" },
	{ "pln-noticed", "pls_entry_time: 5ms", "pln: assert, wait: 1s, pln: release" },
	{ "pla-released", "", "pls: epf, pln: assert" },
	{ "pla-released", "pla: false", "pls: epf, pln: assert" },
	/* The recovery outlasts the polls of the power-on. */
	{ "recovered", "recovery_time: 600s",
	  "pls: epf, pln: assert, await: pla-released, power: off, pln: release, power: on" },
};

static int64_t step_began_ns(const char *timeline, const char *step)
{
	const char *line = strstr(timeline, step);

	ck_assert_msg(line, "the timeline has no step %s", step);
	while (line[-1] != '\n')
		line--;
	return json_number_at(parse_json(test_keep(strndup(line, strcspn(line, "\n")))), "/when/0");
}

static int64_t waited_ns(const struct distant_moment *distant, const char *within)
{
	const char *text =
		test_keep(must_format("steps: [%s, await: {for: %s, within: %s}, wait: 7us]",
				      distant->steps, distant->moment, within));
	struct run run = run_virtual(test_write("case.yaml", text), distant->drive, 1);
	const char *timeline = timeline_text(&run);

	return step_began_ns(timeline, "\"wait: 7us") - step_began_ns(timeline, "\"await: {for");
}

TEST_EACH(within_ends_the_wait_for_any_moment, COUNT_OF(distant_moments))
{
	int64_t bounded_ns = waited_ns(&distant_moments[_i], "2ms");

	ck_assert_int_gt(waited_ns(&distant_moments[_i], "1h"), 4 * NS_PER_MS);
	ck_assert_int_ge(bounded_ns, 2 * NS_PER_MS);
	ck_assert_int_lt(bounded_ns, 4 * NS_PER_MS);
}

TEST(the_wait_for_a_fetched_command_ends_when_none_is_left)
{
	static const struct distant_moment alone = {
		"command-fetched", "media_time: 30ms, jitter: 0%",
		"command: {command: firmware-slot-log, wait: false}"
	};
	int64_t time_ns = waited_ns(&alone, "1h");

	ck_assert_int_gt(time_ns, 29 * NS_PER_MS);
	ck_assert_int_lt(time_ns, 31 * NS_PER_MS);
}
