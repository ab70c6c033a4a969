/* Choosing what to run from the command line. */
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define run_with(out, ...) run_in(out, lastgasp("run", "--out", out, __VA_ARGS__))

static const char *two_slots(void)
{
	return test_write("two.yaml", "slots:\n"
				      "- {name: good, virtual: {}}\n"
				      "- {name: bad, virtual: {faults: [smart.counts-unsafe]}}\n");
}

static const char *own_case(void)
{
	return test_write("cut.yaml", "steps: [power: off, power: on]\n");
}

TEST(several_operands_run_in_order_and_each_case_once)
{
	const char *out = fresh_folder();
	struct run run = run_with(out, "smart/cut-while-running", own_case(), "smart/cut-while-r*");

	ck_assert_str_eq(case_verdicts(&run, 0), "smart/cut-while-running pass\ncut pass\n");
}

TEST(operands_that_disagree_are_refused)
{
	const char *twice = test_write("a.yaml", "cases: [shutdown/idle]\nrepeat: 2\n");
	const char *thrice = test_write("b.yaml", "cases: [shutdown/idle]\nrepeat: 3\n");
	const char *namesake = test_write("c.yaml", "name: cut\nsteps: [fru]\n");
	struct outcome outcome = lastgasp("run", twice, thrice);

	assert_exit(outcome, 2);
	assert_contains(outcome.err, "has another \"repeat\"");
	outcome = lastgasp("run", own_case(), namesake);
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "are different cases with the name \"cut\"");
}

TEST(one_slot_runs_alone_and_repeats_as_asked)
{
	const char *out = fresh_folder();
	const char *bench = two_slots();
	struct run run =
		run_with(out, own_case(), "--bench", bench, "--slot", "good", "--repeat", "2");
	struct outcome outcome = lastgasp("run", "smoke", "--bench", bench, "--slot", "goood");

	assert_exit(run.outcome, 0);
	ck_assert_uint_eq(json_object_array_length(json_at(run.results, "/slots")), 1);
	ck_assert_str_eq(case_verdicts(&run, 0), "cut pass\ncut pass\n");
	assert_contains(timeline_text(&run), "--slot good --repeat 2");
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "did you mean \"good\"?");
}

TEST(a_repeat_is_a_count_or_a_duration)
{
	const char *out = fresh_folder();
	struct run run = run_with(out, own_case(), "--repeat", "20s");
	struct outcome outcome = lastgasp("run", "smoke", "--repeat", "0");

	ck_assert_int_gt(count_occurrences(case_verdicts(&run, 0), "cut pass"), 2);
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "--repeat: ");
}

TEST(only_what_failed_runs_again)
{
	const char *bench = two_slots();
	const char *first = fresh_folder();
	const char *second = test_keep(must_format("%s-2", first));
	const char *third = test_keep(must_format("%s-3", first));
	struct run run = run_with(first, "smart/no-power-loss", own_case(), "--bench", bench);
	struct outcome outcome;

	assert_exit(run.outcome, 1);
	run = run_with(second, "--failed-in", first);
	ck_assert_str_eq(case_verdicts(&run, 0), "cut pass\n");
	run = run_with(third, "smoke", own_case(), "--failed-in", first);
	ck_assert_str_eq(case_verdicts(&run, 0), "cut pass\n");

	outcome = lastgasp("run", "--failed-in", first, "--bench", bench, "--slot", "good");
	assert_exit(outcome, 0);
	assert_contains(outcome.out, "No case failed in ");
	outcome = lastgasp("run", "shutdown/idle", "--failed-in", first);
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "none of the cases that failed");
	assert_exit(lastgasp("run", "--failed-in", fresh_folder()), 2);
}

TEST(a_campaign_leaves_out_what_it_excludes)
{
	const char *out = fresh_folder();
	struct run run = run_with(
		out, test_write("a.yaml", "cases: [shutdown/idle, smart/cut-while-running]\n"
					  "exclude: [Smart/*, \"shutdown/idle[kind=normal]\"]\n"));
	struct outcome outcome = lastgasp(
		"run", test_write("b.yaml", "cases: [shutdown/idle]\nexclude: [shutdwn/idle]\n"));

	ck_assert_str_eq(case_verdicts(&run, 0), "shutdown/idle[kind=abrupt] pass\n");
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "b.yaml:2:11: no case matches \"shutdwn/idle\"; did you mean");
	outcome = lastgasp("run", test_write("c.yaml", "cases: [shutdown/idle]\nexclude: \"*\"\n"));
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "leaves no case");
}

TEST(a_case_that_is_shown_runs_as_a_file)
{
	const char *whole = lastgasp("show", "shutdown/idle").out;
	const char *one = lastgasp("show", "shutdown/idle[kind=abrupt]").out;
	const char *out = fresh_folder();
	struct run run = run_with(out, test_write("one.yaml", one), test_write("all.yaml", whole));

	assert_contains(whole, "matrix:");
	ck_assert_str_eq(case_verdicts(&run, 0),
			 "shutdown/idle[kind=abrupt] pass\nshutdown/idle[kind=normal] pass\n");
	assert_exit(lastgasp("show", "shutdown/idel"), 2);
}
