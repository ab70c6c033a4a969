#include "tests/rules/script.h"

#define RULE "ish.keeps-shutdown-time"

static void shut_down_in(struct script *s, int64_t time_ns, bool ish)
{
	begin_shutdown(s);
	if (ish)
		ask(s, firmware_log(true), 0);
	pass_time(s, time_ns);
	csts(s, COMPLETE);
	restart(s);
}

/* The drive reports an RTD3E of 1 s. */
static const struct {
	int plain_count;
	int64_t plain_ns;
	int64_t with_ish_ns[3];
	bool fails;
} series[] = {
	{ 20, 400 * MS, { 400 * MS, 1100 * MS, 1100 * MS }, true },
	{ 20, 400 * MS, { 1100 * MS, 400 * MS, 1100 * MS }, false },
	{ 20, 400 * MS, { 900 * MS, 900 * MS, 900 * MS }, false },
	{ 20, 900 * MS, { 1100 * MS, 1100 * MS, 1100 * MS }, false },
	{ 19, 400 * MS, { 1100 * MS, 1100 * MS, 1100 * MS }, false },
};

TEST_EACH(two_in_a_row_fail_if_they_outlast_both_rtd3e_and_enough_shutdowns_without_ish,
	  COUNT_OF(series))
{
	struct script *s = started();

	for (int i = 0; i < series[_i].plain_count; i++)
		shut_down_in(s, series[_i].plain_ns, false);
	for (size_t i = 0; i < COUNT_OF(series[_i].with_ish_ns); i++)
		shut_down_in(s, series[_i].with_ish_ns[i], true);
	if (series[_i].fails)
		expect_failure(s, RULE, "beyond-reported");
	else
		expect_no_failure(s);
}
