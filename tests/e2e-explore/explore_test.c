#include <signal.h>
#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static struct json_object *summary_of(const char *out)
{
	const char *text = test_read(test_keep(must_format("%s/explore.json", out)), NULL);

	return json_at(parse_json(text), "/slots/0");
}

static const char *listing(const char *folder)
{
	return run_tool("ls", folder).out;
}

TEST(a_legal_drive_is_covered_and_leaves_no_timeline)
{
	const char *out = fresh_folder();
	struct outcome outcome = lastgasp("explore", "--cycles", "1500", "--out", out);
	struct json_object *summary = summary_of(out);

	assert_exit(outcome, 0);
	assert_contains(outcome.out, "(simulated)");
	ck_assert_int_ge(json_number_at(summary, "/power_cycles"), 1500);
	ck_assert_int_le(json_number_at(summary, "/power_cycles"), 1505);
	ck_assert_int_gt(json_number_at(summary, "/coverage/shutting-down/ish-command"), 0);
	ck_assert_int_gt(json_number_at(summary, "/coverage/woken/cut"), 0);
	ck_assert_int_gt(json_number_at(summary, "/coverage/writing/function-reset"), 0);
	ck_assert_int_gt(json_number_at(summary, "/checks/epf.stops-fetching"), 0);
	ck_assert_int_gt(json_number_at(summary, "/checks/fq.resumes"), 0);
	ck_assert_str_eq(listing(out), "explore.json\n");
}

TEST(it_measures_the_drives_own_times)
{
	const char *bench = virtual_bench("shutdown_time: 73500us, jitter: 0%");
	struct outcome outcome =
		lastgasp("explore", "--cycles", "1", "--bench", bench, "--out", fresh_folder());

	assert_exit(outcome, 0);
	assert_contains(outcome.out, "Aimed at  shutdown 73.");
}

TEST(a_seed_repeats_its_timeline_which_is_kept_and_judged_when_asked)
{
	const char *seeds[] = { "5", "5", "6" };
	const char *texts[3];

	for (int i = 0; i < 3; i++) {
		const char *out = fresh_folder();
		struct run run = run_in(out, lastgasp("explore", "--cycles", "20", "--seed",
						      seeds[i], "--keep-timelines", "--out", out));

		assert_exit(run.outcome, 0);
		ck_assert_str_eq(rule_verdict(&run, "smart.counts-unsafe"), "pass");
		texts[i] = strchr(timeline_text(&run), '\n');
	}
	ck_assert(strcmp(texts[0], texts[1]) == 0);
	ck_assert(strcmp(texts[0], texts[2]) != 0);
}

TEST(a_duration_ends_it_and_one_of_the_two_limits_is_required)
{
	const char *out = fresh_folder();
	struct outcome endless = lastgasp("explore", "--out", fresh_folder());

	assert_exit(endless, 2);
	assert_contains(endless.err, "it needs --cycles N");
	assert_exit(lastgasp("explore", "--duration", "300ms", "--out", out), 0);
	ck_assert(test_exists(test_keep(must_format("%s/explore.json", out))));
}

static const struct {
	const char *fault;
	const char *rule;
} faults[] = {
	{ "pel.oob-bit", "pel.oob-bit" },
	{ "pel.oob-bit/survives-reset", "pel.oob-bit" },
	{ "shutdown.completes/late-ish", "shutdown.completes" },
	{ "epf.stays-complete", "epf.stays-complete" },
};

TEST_EACH(each_finding_is_a_short_case_that_fails_again_under_run, COUNT_OF(faults))
{
	const char *bench = virtual_bench(test_keep(must_format("faults: [%s]", faults[_i].fault)));
	const char *out = fresh_folder();
	struct outcome outcome =
		lastgasp("explore", "--cycles", "2000", "--bench", bench, "--out", out);
	struct json_object *findings = json_at(summary_of(out), "/findings");
	const char *names = "";
	bool own_rule = false;

	assert_exit(outcome, 1);
	for (size_t i = 0; i < json_object_array_length(findings); i++) {
		const char *name = json_text_at(findings, "/%zu/name", i);
		const char *rule = json_text_at(findings, "/%zu/rule", i);
		const char *file = test_keep(must_format("%s/findings/%s.yaml", out, name));
		const char *again = fresh_folder();
		struct run run;

		ck_assert_msg(!strstr(names, test_keep(must_format("<%s>", name))), "%s twice",
			      name);
		names = test_keep(must_format("%s<%s>", names, name));
		if (strcmp(rule, faults[_i].rule) != 0)
			continue;
		own_rule = true;
		ck_assert_int_le(count_occurrences(test_read(file, NULL), "  - "), 10);
		assert_contains(test_read(file, NULL), "Reproduced in ");
		ck_assert(test_exists(
			test_keep(must_format("%s/findings/%s/report.html", out, name))));
		run = run_in(again, lastgasp("run", file, "--bench", bench, "--out", again));
		ck_assert_str_eq(rule_verdict(&run, rule), "fail");
	}
	ck_assert(own_rule);
}

TEST(shrinking_keeps_to_its_budget)
{
	const char *out = fresh_folder();

	assert_exit(lastgasp("explore", "--cycles", "200", "--shrink-cycles", "20", "--bench",
			     virtual_bench("faults: [pel.oob-bit]"), "--out", out),
		    1);
	ck_assert_int_le(json_number_at(summary_of(out), "/findings/0/shrink_cycles"), 20);
	ck_assert_int_gt(json_number_at(summary_of(out), "/findings/0/reproduced"), 0);
}

TEST(a_failure_that_needs_many_repeats_keeps_to_a_small_budget_too)
{
	const char *out = fresh_folder();

	assert_exit(lastgasp("explore", "--cycles", "2000", "--shrink-cycles", "100", "--bench",
			     virtual_bench("faults: [ish.not-aborted/one-in-50]"), "--out", out),
		    1);
	ck_assert_int_le(json_number_at(summary_of(out), "/findings/0/shrink_cycles"), 100);
}

TEST(a_terminal_gets_a_bar_and_a_signal_is_told)
{
	const char *command = test_keep(must_format(
		"timeout --foreground --preserve-status 3 '%s' explore --duration 1h --out '%s'",
		lastgasp_path(), fresh_folder()));
	struct outcome outcome =
		run_tool("env", "TERM=xterm", "script", "-qec", command, "/dev/null");

	assert_exit(outcome, 128 + SIGTERM);
	assert_contains(outcome.out, "\r[....");
	assert_contains(outcome.out, "Interrupted. Output: ");
}

TEST(selftest_prints_which_rule_caught_each_fault)
{
	struct outcome outcome =
		lastgasp("selftest", "--faults", "pel.reserved*", "--cycles", "250");

	assert_exit(outcome, 0);
	ck_assert_int_eq(count_occurrences(outcome.out, " pel.reserved-zero "), 2);
	assert_contains(outcome.out, "selftest: 2 passed, 0 failed\n");
	assert_exit(lastgasp("selftest", "--faults", "no-such"), 2);
	assert_exit(lastgasp("selftest", "--faults", "none", "--cycles", "0"), 4);
}
