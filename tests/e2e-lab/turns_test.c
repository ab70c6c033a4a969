#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "harness/util/memory.h"
#include "tests/e2e-lab/background.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define CUT "ish/wakes-media[kind=normal]"

/* The first two are on one supply. */
static const char *chassis(const char *first_faults)
{
	return test_write("chassis.yaml",
			  test_keep(must_format(
				  "slots:\n"
				  "- {name: a, virtual: {faults: [%s]}, shared_supply: backplane}\n"
				  "- {name: b, virtual: {}, shared_supply: Backplane}\n"
				  "- {name: c, virtual: {}}\n",
				  first_faults)));
}

static const char *timeline_of(const char *out, const char *slot)
{
	return test_keep(must_format("%s/%s/timeline.jsonl", out, slot));
}

static void assert_verdicts(const struct run *run, const char *expected)
{
	ck_assert_str_eq((const char *)test_keep(must_format(
				 "%s %s %s", json_text_at(run->results, "/slots/0/verdict"),
				 json_text_at(run->results, "/slots/1/verdict"),
				 json_text_at(run->results, "/slots/2/verdict"))),
			 expected);
}

TEST(slots_on_one_supply_each_get_their_own_verdict)
{
	const char *out = fresh_folder();
	struct run run =
		run_in(out, lastgasp("run", CUT, "--bench", chassis("pel.oob-bit"), "--out", out));

	assert_exit(run.outcome, 1);
	assert_contains(run.outcome.out, "b takes turns with a, since they share a supply.\n");
	assert_verdicts(&run, "fail pass pass");
}

TEST(a_slot_waits_for_its_turn_while_the_others_run_and_a_signal_ends_the_wait)
{
	const char *out = fresh_folder();
	pid_t pid = start_lastgasp("run", CUT, "--repeat", "1000000", "--bench", chassis(""),
				   "--out", out);
	struct run run;

	ck_assert(await_size(pid, timeline_of(out, "a"), 200000));
	ck_assert(await_size(pid, timeline_of(out, "c"), 200000));
	ck_assert(!test_exists(timeline_of(out, "b")));
	kill(pid, SIGINT);
	ck_assert_int_eq(finish(pid), 128 + SIGINT);
	run = run_in(out, (struct outcome){ 0 });
	ck_assert_str_eq(case_verdicts(&run, 1), "");
	assert_contains(json_text_at(run.results, "/slots/1/error"), "interrupted by signal 2");
}

TEST(the_turn_passes_on_when_a_slots_process_dies)
{
	const char *out = fresh_folder();
	pid_t pid = start_lastgasp("run", CUT, "--repeat", "1000000", "--bench", chassis(""),
				   "--out", out);

	ck_assert(await_size(pid, timeline_of(out, "a"), 1));
	kill(slot_process(pid, 0), SIGKILL);
	ck_assert(await_size(pid, timeline_of(out, "b"), 200000));
	kill(pid, SIGTERM);
	ck_assert_int_eq(finish(pid), 128 + SIGTERM);
}

TEST(no_neighbour_cuts_a_drive_that_is_left_at_its_failure_until_the_run_is_resumed)
{
	const char *bench = chassis("pel.oob-bit");
	const char *out = fresh_folder();
	struct run run = run_in(out, lastgasp("run", CUT, "smart/cut-while-running", "--bench",
					      bench, "--out", out, "--stop-on-failure"));

	assert_exit(run.outcome, 1);
	assert_verdicts(&run, "fail skip pass");
	assert_contains(run.outcome.out, "Its turn did not come");

	run = run_in(out, lastgasp("run", CUT, "smart/cut-while-running", "--bench", bench, "--out",
				   out, "--resume"));
	assert_exit(run.outcome, 1);
	assert_verdicts(&run, "fail pass pass");
	ck_assert_str_eq(case_verdicts(&run, 1), case_verdicts(&run, 2));
}

TEST(the_copy_of_the_bench_keeps_the_neighbours_of_the_slot_that_ran)
{
	const char *out = fresh_folder();
	const char *copy = test_keep(must_format("%s/inputs/1/chassis.yaml", out));
	struct outcome again;

	assert_exit(lastgasp("run", CUT, "--bench", chassis(""), "--slot", "b", "--out", out), 0);
	again = lastgasp("run", CUT, "--bench", copy, "--dry-run");
	assert_exit(again, 0);
	assert_contains(again.out, "b takes turns with a");
	ck_assert(!text_contains(again.out, "\nc: "));
}
