/* What the harness finds on QEMU's controller. */
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/bytes.h"
#include "tests/e2e-qemu/qemu_runs.h"

#define EXAMPLE_BENCH "fixtures/benches/qemu.yaml"

/* Cases in which the specification promises that the data survives. */
static const char *const flushed_cases[] = { "data/cut-after-flush", "data/cache-off",
					     "data/cut-after-shutdown[kind=normal]",
					     "data/cut-after-shutdown[kind=abrupt]" };

static const char *durable_verdict(const struct run *run, const char *name)
{
	return json_text_at(case_named(run, name), "/rules/data.durable/verdict");
}

/* The checkout may be closed to other users, so the run gets copies in a folder of its own. */
static struct run run_full_as_ordinary_user(void)
{
	const char *home = test_path("home");

	if (geteuid() != 0)
		return run_on_bench("full", EXAMPLE_BENCH);
	assert_exit(run_tool("install", "-d", "-o", "nobody", home), 0);
	assert_exit(run_tool("install", "-t", home, lastgasp_path(), EXAMPLE_BENCH), 0);
	return run_in(test_path("home/out"),
		      run_tool("env", "-C", home, "TMPDIR=.", "setpriv", "--reuid=nobody",
			       "--regid=nogroup", "--clear-groups", "./lastgasp", "run", "full",
			       "--bench", "qemu.yaml", "--out", "out"));
}

TEST(full_finds_that_qemu_ignores_fua_and_needs_no_root)
{
	struct run run = run_full_as_ordinary_user();

	assert_exit(run.outcome, 1);
	ck_assert_int_eq(count_occurrences(case_verdicts(&run, 0), " error\n"), 0);
	ck_assert_str_eq(durable_verdict(&run, "data/cut-after-fua"), "fail");
	for (size_t i = 0; i < COUNT_OF(flushed_cases); i++)
		ck_assert_str_eq(durable_verdict(&run, flushed_cases[i]), "pass");

	/* docs/qemu.md lists these, and any other failure would be a false one. */
	json_object_object_foreach(json_at(run.results, "/slots/0/rules"), name, rule) {
		bool listed = text_contains(" data.durable smart.power-cycles smart.counts-unsafe "
					    "smart.retained feature.reverts ",
					    text_of(" %s ", name));

		ck_assert_msg(listed == (strcmp(json_text_at(rule, "/verdict"), "fail") == 0),
			      "%s ends %s", name, json_text_at(rule, "/verdict"));
	}
}

TEST(a_cache_that_ignores_flushes_is_caught)
{
	struct run run = run_on_bench("data/cut-after-flush", qemu_bench("cache: lying"));

	assert_exit(run.outcome, 1);
	ck_assert_str_eq(rule_verdict(&run, "data.durable"), "fail");
}

TEST(with_no_cache_nothing_is_lost)
{
	struct run run = run_on_bench("data/*", qemu_bench("cache: none"));

	ck_assert_str_eq(rule_verdict(&run, "data.durable"), "pass");
	ck_assert_str_eq(durable_verdict(&run, "data/cut-after-fua"), "pass");
	ck_assert_int_eq(count_occurrences(case_verdicts(&run, 0), " error\n"), 0);
}

TEST(each_slot_of_a_bench_has_a_drive_of_its_own)
{
	const char *bench =
		test_write("two.yaml",
			   "slots:\n"
			   "- {name: a, qemu: {cache: lying, size: 16MiB}}\n"
			   "- {name: b, qemu: {size: 16MiB, properties: [logical_block_size=4096,\n"
			   "                                    physical_block_size=4096]}}\n");
	struct run run = run_on_bench("data/cut-after-flush", bench);

	assert_exit(run.outcome, 1);
	ck_assert_str_eq(json_text_at(run.results, "/slots/0/rules/data.durable/verdict"), "fail");
	ck_assert_str_eq(json_text_at(run.results, "/slots/1/rules/data.durable/verdict"), "pass");
}

TEST(commas_in_paths_and_properties_stay_text)
{
	struct run run;

	ck_assert_int_eq(mkdir(test_path("a,b=c d"), 0777), 0);
	setenv("TMPDIR", test_path("a,b=c d"), 1);
	write_script("a,b=c d/qemu", "exec qemu-system-x86_64 \"$@\"");
	run = run_on_bench("data/cut-after-flush",
			   qemu_bench("program: 'a,b=c d/qemu', properties: ['serial=A,x=$B,,']"));
	ck_assert_str_eq(rule_verdict(&run, "data.durable"), "pass");
	assert_contains(run.outcome.out, "serial A,x=$B,,");
}

TEST(explore_finds_a_lying_cache_and_repeats_it_on_a_new_drive)
{
	struct outcome outcome =
		lastgasp("explore", "--bench", qemu_bench("cache: lying"), "--cycles", "15",
			 "--shrink-cycles", "5", "--out", test_path("out"));

	assert_exit(outcome, 1);
	assert_contains(outcome.out, "findings/data.durable");
}
