/* A run's folder holds its inputs, and no password. */
#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/report_checks.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define SECRET "hunter2-planted"

static struct outcome shell_in(const char *folder, const char *command)
{
	return run_tool(
		"sh", "-c",
		test_keep(must_format("lastgasp() { \"$0\" \"$@\"; }; cd \"$1\" && %s", command)),
		lastgasp_path(), test_path("%s", folder));
}

static void make_lab(void)
{
	assert_exit(shell_in(".",
			     "mkdir -p lab/plans lab/ours lab/theirs && cd lab && "
			     "lastgasp show ish/wakes-media | grep -v ^name: >ours/wake.yaml && "
			     "echo 'steps: [{wait: 1ms}]' >ours/idle.yaml && "
			     "echo '{name: other, steps: [{wait: 2ms}]}' >theirs/idle.yaml && "
			     "printf abcd >image.bin"),
		    0);
	test_write("lab/plans/nightly.yaml",
		   test_keep(must_format("cases: [shutdown/idle, '%s', '../ours/*.yaml']\n",
					 test_path("lab/theirs/idle.yaml"))));
	test_write("lab/it's.yaml", "slots: [{name: a, firmware_image: image.bin,\n"
				    "  virtual: {faults: [pel.oob-bit]}}]\n");
	assert_exit(shell_in("lab", "lastgasp run plans/nightly.yaml --bench it*.yaml --out first"),
		    1);
}

static const char *const operands[] = {
	"plans/nightly.yaml",
	"theirs/idle.yaml 'ours/*.yaml' shutdown/idle",
	"theirs/idle.yaml 'ours/w*.yaml[kind=abrupt]'",
	"--failed-in first --slot a",
	"plans/nightly.yaml --failed-in first",
};

TEST_EACH(repeat_commands_work_in_a_copy_of_the_folder_with_the_originals_gone, COUNT_OF(operands))
{
	struct json_object *failure;
	struct outcome outcome;
	struct run first;
	struct run again;

	make_lab();
	outcome =
		shell_in("lab", test_keep(must_format("lastgasp run %s --bench it*.yaml --out out "
						      "&& exit 9; cp -r out ../copy",
						      operands[_i])));
	assert_exit(outcome, 0);
	ck_assert_str_eq(outcome.err, "");
	remove_tree(test_path("lab"));
	first = run_in(test_path("copy"), outcome);
	failure = json_at(first.results, "/slots/0/cases/%zu",
			  json_object_array_length(json_at(first.results, "/slots/0/cases")) - 1);
	while (strcmp(json_text_at(failure, "/verdict"), "fail") != 0)
		failure = json_at(first.results, "/slots/0/cases/%d",
				  (int)json_number_at(failure, "/ordinal") - 1);

	outcome = shell_in("copy", json_text_at(failure, "/repeat"));
	assert_exit(outcome, 1);
	assert_contains(outcome.out, json_text_at(failure, "/name"));
	assert_contains(outcome.err, "it's.yaml is not here; using this folder's copy");
	outcome = shell_in("copy", test_keep(must_format("%s --out ../again",
							 json_text_at(failure, "/repeat_run"))));
	assert_exit(outcome, 1);
	again = run_in(test_path("again"), outcome);
	ck_assert_str_eq(case_verdicts(&again, 0), case_verdicts(&first, 0));
	ck_assert_str_eq(json_text_at(again.results, "/slots/0/campaign/digest"),
			 json_text_at(first.results, "/slots/0/campaign/digest"));
	assert_exit(shell_in("copy", "lastgasp run --failed-in . --bench \"it's.yaml\""), 1);
}

TEST(a_model_library_is_copied_and_judge_carries_the_copies_along)
{
	test_write("drive.so", "not a library");
	test_write("bench.yaml", "slots: [{name: a, model: {library: drive.so}}]\n");
	assert_exit(shell_in(".", "lastgasp run smoke --bench bench.yaml --out out"), 3);
	assert_exit(shell_in(".", "lastgasp judge out --out again"), 3);
	ck_assert_str_eq(test_read(test_path("again/inputs/1/drive.so"), NULL), "not a library");
	assert_contains(test_read(test_path("again/inputs/2/bench.yaml"), NULL),
			"library: \"../1/drive.so\"");
}

/* No host has this PCI address, so the run ends with an error before it meets any drive. */
TEST(no_file_in_the_folder_has_a_commands_arguments_and_the_copied_bench_is_refused)
{
	struct outcome outcome;

	test_write("pdu", "#!/bin/sh\necho \"refused $*\" >&2\nexit 1\n");
	test_write("bench.yaml",
		   "# The password is " SECRET "\n"
		   "password: &password " SECRET "\n"
		   "slots:\n"
		   "  - name: a\n"
		   "    drive: {pci: \"fffe:fe:1f.7\", serial: NONE}\n"
		   "    power: {ON: [./pdu, *password, a], off: [./pdu, *password, b]}\n"
		   "    aux_power: {on: [./pdu, *password, c], off: [./pdu, *password]}\n"
		   "    pln: {assert: [./pdu, -p" SECRET "], release: [./pdu, d, *password]}\n"
		   "    perst: {assert: [./pdu, e, *password], release: [./pdu, f, *password]}\n");
	assert_exit(shell_in(".", "chmod +x pdu; lastgasp run smoke --bench bench.yaml --out out"),
		    3);
	assert_contains(test_read(test_path("out/inputs/1/bench.yaml"), NULL), "/pdu\"");
	assert_exit(shell_in(".", "grep -r " SECRET " out"), 1);
	outcome = shell_in("out", "lastgasp run smoke --bench bench.yaml");
	assert_exit(outcome, 2);
	assert_contains(outcome.err, "inputs/1/bench.yaml:");
	assert_contains(outcome.err, "lacks the command's arguments, which may hold a password");
}

static const char *failing_command(const char *folder, int slot, const char *key)
{
	struct json_object *cases =
		json_at(run_in(test_path("%s", folder), (struct outcome){ 0 }).results,
			"/slots/%d/cases", slot);

	for (size_t i = json_object_array_length(cases); i > 0; i--) {
		if (strcmp(json_text_at(cases, "/%zu/verdict", i - 1), "fail") == 0)
			return json_text_at(cases, "/%zu/%s", i - 1, key);
	}
	ck_abort_msg("no case failed in slot %d", slot);
}

TEST(merged_shards_keep_one_copy_of_their_inputs_and_of_the_waivers)
{
	make_lab();
	test_write("lab/w.yaml", "waivers: [{rule: pel.oob-bit, reason: Known}]");
	assert_exit(shell_in("lab",
			     "for k in 1 2; do lastgasp run plans/nightly.yaml --bench it*.yaml "
			     "--waivers w.yaml --shard $k/2 --out $k; done; lastgasp merge 1 2 "
			     "--out ../merged"),
		    0);
	remove_tree(test_path("lab"));
	ck_assert(!test_exists(test_path("merged/inputs/run-2")));
	assert_exit(shell_in("merged", failing_command("merged", 0, "repeat")), 1);
	assert_exit(shell_in("merged", failing_command("merged", 0, "repeat_run")), 0);
}

TEST(merged_runs_with_different_inputs_keep_each_of_them)
{
	struct outcome outcome;

	make_lab();
	test_write("lab/it's.yaml", "slots: [{name: b, virtual: {faults: [ish.not-aborted]}}]");
	assert_exit(shell_in("lab", "cp ours/wake.yaml own.yaml; lastgasp run own.yaml --bench "
				    "it*.yaml --out second; "
				    "lastgasp merge first second --out both; lastgasp merge both "
				    "--out ../merged"),
		    1);
	remove_tree(test_path("lab"));
	outcome = shell_in("merged", failing_command("merged", 1, "repeat"));
	assert_contains(outcome.err,
			"own.yaml is not here; using this folder's copy, inputs/run-2/");
	assert_contains(outcome.err, "has its own it's.yaml; for that, run this in inputs/run-2");
	assert_contains(outcome.out, "pel.oob-bit");
	outcome = shell_in("merged/inputs/run-2", failing_command("merged", 1, "repeat"));
	assert_exit(outcome, 1);
	assert_contains(outcome.out, "ish.not-aborted");
}

TEST(an_exploration_and_its_findings_repeat_from_a_copy_of_its_folder)
{
	const char *finding = "copy/findings/smart.counts-unsafe-not-counted";
	struct outcome outcome;

	test_write("b.yaml", "slots: [{name: a, virtual: {faults: [smart.counts-unsafe]}}]");
	assert_exit(
		shell_in(
			".",
			"lastgasp explore --bench b.yaml --cycles 10 --shrink-cycles 40 --out out"),
		1);
	assert_exit(shell_in(".", "mv out copy && rm b.yaml"), 0);
	for (int inside = 0; inside < 2; inside++) {
		outcome =
			shell_in(inside ? finding : "copy", failing_command(finding, 0, "repeat"));
		assert_exit(outcome, 1);
		assert_contains(outcome.out, "smart.counts-unsafe");
	}
	outcome = shell_in("copy", "lastgasp explore --bench b.yaml --cycles 10 --shrink-cycles 0");
	assert_exit(outcome, 1);
	assert_contains(outcome.err, "b.yaml is not here; using this folder's copy");
}

TEST(the_files_of_a_slot_named_inputs_are_not_taken_for_inputs)
{
	test_write("b.yaml", "slots: [{name: inputs, virtual: {}}]");
	assert_exit(
		shell_in(".",
			 "for k in 1 2; do lastgasp run shutdown/idle --bench b.yaml --shard $k/2 "
			 "--out $k; done; "
			 "lastgasp merge 1 2 --out merged && lastgasp judge merged --out again"),
		0);
	ck_assert(test_exists(test_path("again/inputs/1/b.yaml")));
	ck_assert(!test_exists(test_path("again/inputs/timeline.jsonl")));
}
