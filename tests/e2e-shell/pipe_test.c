#include <libgen.h>
#include <string.h>

#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define text_of(...) ((const char *)test_keep(must_format(__VA_ARGS__)))

#define WAKE_THEN_CUT                                    \
	"shutdown: normal\nawait: shutdown-complete\n"   \
	"oob: {command: firmware-slot-log, ish: true}\n" \
	"power: off\npower: on\n"

/* Runs the program with these lines on a pipe, into a fresh folder. */
#define piped(lines, ...)                                                                      \
	({                                                                                     \
		const char *out = fresh_folder();                                              \
		run_in(out,                                                                    \
		       run_tool("sh", "-c", "cat \"$0\" | \"$@\"", test_write("lines", lines), \
				lastgasp_path(), __VA_ARGS__, "--out", out));                  \
	})

static const char *witness_bench(const char *keys)
{
	char *program = test_keep(must_copy_text(lastgasp_path()));

	return test_write("witness.yaml",
			  text_of("slots: [{name: bay, model: {library: "
				  "\"%s/tests/witness-model.so\", options: \"%s\"}, %s}]",
				  dirname(program), test_path("seen"), keys));
}

static const char *seen_by_drive(void)
{
	return test_read(test_path("seen"), NULL);
}

static void assert_in_order(const char *text, const char *const *parts)
{
	for (; *parts; parts++) {
		assert_contains(text, *parts);
		text = strstr(text, *parts) + strlen(*parts);
	}
}

#define assert_shows(text, ...) assert_in_order(text, (const char *const[]){ __VA_ARGS__, NULL })

TEST(it_prints_decoded_answers_registers_and_pins)
{
	struct run run = piped("# a comment, and an empty line\n\ncommand: identify\r\n"
			       "oob: smart-log\nfru\noob: subsystem-info\noob: port-info\n"
			       "command: {command: log, id: 0x77}\nread-registers\n"
			       "- pls: epf\n[pln: assert, await: pla-asserted]\nstatus",
			       "shell");

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(run.outcome.err, "");
	assert_shows(
		run.outcome.out, "Identify CNS 01h: success",
		"Serial number             LGVIRTUAL0001", "Get Log Page 02h out of band: success",
		"Unsafe shutdowns          0", "Manufacturer              lastgasp",
		"NVMe-MI version           2.1", "0000: 01 00",
		"Get Log Page 77h: refused with status type 1h code 09h (Invalid Log Page)",
		"CC 00460001h (EN=1 SHN=00b)", "CRWMT=1 s", "Set Features 1Bh: success",
		"PLN# asserted", "PLA# asserted",
		"main power on, auxiliary power on, PLN# asserted, PERST# released, PLA# asserted");
}

TEST(a_log_that_comes_in_parts_is_decoded_whole)
{
	struct run run = piped("power: off\npower: on\noob: {command: event-log, bytes: 8192}\n",
			       "shell", "--bench", virtual_bench("old_events: 60"));

	assert_exit(run.outcome, 0);
	ck_assert_int_eq(count_occurrences(run.outcome.out, "0Dh out of band: success"), 1);
	assert_contains(run.outcome.out, "number 1: power was lost before shutdown was complete");
}

TEST(each_finding_comes_before_the_next_line_runs_however_many_there_are)
{
	struct run run = piped(WAKE_THEN_CUT
			       "wait: 7ms\n" WAKE_THEN_CUT WAKE_THEN_CUT WAKE_THEN_CUT WAKE_THEN_CUT
			       "wait: 8ms\n",
			       "shell", "--bench", virtual_bench("faults: [pel.oob-bit]"));

	assert_exit(run.outcome, 1);
	assert_shows(run.outcome.out, "FAIL  pel.oob-bit\n",
		     "unsafe shutdown 1 has the out-of-band", "main power cut, SHST 10b",
		     "NVMe Base 2.1", "wait: 7ms", "unsafe shutdown 5 has the out-of-band",
		     "main power cut, SHST 10b", "wait: 8ms");
	ck_assert_int_eq(count_occurrences(run.outcome.out, "FAIL  pel.oob-bit\n"), 5);
}

TEST(judge_opens_the_timeline_and_run_takes_what_was_saved)
{
	const char *bench = virtual_bench("faults: [pel.oob-bit]");
	const char *saved = test_path("by hand.yaml");
	struct run run = piped(
		text_of("repeat: {times: 2, steps: [counters]}\n" WAKE_THEN_CUT "save %s\n", saved),
		"shell", "--bench", bench);
	const char *out = fresh_folder();
	struct run again = run_in(out, lastgasp("judge", run.out, "--out", out));

	assert_exit(again.outcome, 1);
	ck_assert_str_eq(case_verdicts(&again, 0), "shell fail\n");
	again = run_virtual(saved, "faults: [pel.oob-bit]", 1);
	ck_assert_str_eq(case_verdicts(&again, 0), "by hand fail\n");
	ck_assert_str_eq(rule_verdict(&again, "pel.oob-bit"), "fail");
	assert_exit(run_virtual(saved, "", 1).outcome, 0);
	assert_contains(run.outcome.out,
			text_of("Repeat it: lastgasp run %s/bay/shell.yaml", run.out));
	ck_assert_str_eq(test_read(text_of("%s/bay/shell.yaml", run.out), NULL),
			 test_read(saved, NULL));
}

TEST(save_replaces_only_a_file_of_its_own)
{
	const char *theirs = test_write("theirs.yaml", "precious");
	const char *ours = test_path("ours.yaml");
	struct run run = piped(text_of("save %s\nfru\nsave %s\nsave %s\ncounters\nsave %s\nsave\n",
				       ours, theirs, ours, ours),
			       "shell");

	assert_shows(run.outcome.err, "stdin:1:6: no step has run yet",
		     "stdin:3:6: ", "exists already", "stdin:7:5: save needs a file");
	ck_assert_str_eq(test_read(theirs, NULL), "precious");
	assert_contains(test_read(ours, NULL), "steps:\n  - fru\n  - counters\n");
}

static const struct {
	const char *lines;
	const char *seen;
} witnessed[] = {
	{ "", "enable\n" },
	{ "command: identify\noob: smart-log\nwait: 1s\n", "enable\n" },
	{ "shutdown: normal\nawait: shutdown-complete\ncommand: identify\noob: "
	  "identify\ncounters\n",
	  "enable\nshutdown\n" },
	{ "write-cache: off\ncommand: {command: set-feature, id: 4, value: 350}\nwait: 1ms\n",
	  "enable\nset features\nset features\n" },
	{ "pls: fq\npln: assert\nawait: pla-released\ncommand: identify\n",
	  "enable\nset features\npln asserted\n" },
	{ "power: off\nwait: 1s\ncounters\npower: on\n", "enable\npower off\npower on\nenable\n" },
	{ "disable\nreset: function\nenable\nreset: subsystem\n",
	  "enable\ncontroller reset\nfunction reset\nenable\nsubsystem reset\n" },
};

TEST_EACH(the_drive_sees_no_reset_cut_or_restoring_that_was_not_typed, COUNT_OF(witnessed))
{
	struct run run = piped(witnessed[_i].lines, "shell", "--bench", witness_bench(""));

	assert_exit(run.outcome, *witnessed[_i].lines ? 0 : 4);
	ck_assert_str_eq(seen_by_drive(), witnessed[_i].seen);
}

TEST(allow_and_scratch_hold_and_a_list_runs_whole_or_not_at_all)
{
	struct run run = piped("command: format\n[power: off, load: 10]\ncommand: {opcode: 0xc1}\n",
			       "shell", "--bench", witness_bench(""));

	assert_exit(run.outcome, 4);
	assert_shows(run.outcome.out, "Skipped: ", "format", "Skipped: ", "scratch",
		     "Skipped: ", "raw");
	ck_assert_str_eq(seen_by_drive(), "enable\n");
	ck_assert(!test_exists(text_of("%s/bay/shell.yaml", run.out)));

	run = piped("command: format\n", "shell", "--bench", witness_bench("allow: [format]"));
	assert_exit(run.outcome, 0);
	ck_assert_str_eq(seen_by_drive(), "enable\nformat\n");
}

TEST(a_bad_line_gets_its_place_and_cause_and_loses_nothing)
{
	struct run run =
		piped("shutdown: normal\npwoer: off\n\n  wait: 2\npower off\n"
		      "[power: off, oob: {command: identify]\noob: {command: \nstatus now\n"
		      "help pwoer\nawait: shutdown-complete\n",
		      "shell");

	assert_exit(run.outcome, 2);
	assert_shows(run.outcome.err,
		     "stdin:2:1: unknown step \"pwoer\"; did you mean \"power\"?\n",
		     "stdin:4:9: \"2\" has no unit; write 2s or 2ms\n",
		     "stdin:5:1: ", "write power: off\n", "stdin:6:19: this map is broken",
		     "stdin:7:", "stdin:8:8: status takes nothing more", "stdin:9:6: unknown step");
	assert_contains(run.outcome.out, "SHST=10b");
	ck_assert_str_eq(case_verdicts(&run, 0), "shell pass\n");
	assert_contains(test_read(text_of("%s/virtual/shell.yaml", run.out), NULL),
			"steps:\n  - shutdown: normal\n  - await: shutdown-complete\n");
}

TEST(a_step_that_the_drives_state_rules_out_says_so_and_nothing_passes_unseen)
{
	struct run run = piped("power: off\ncommand: identify\n", "shell", "--strict");

	assert_exit(run.outcome, 1);
	assert_contains(run.outcome.out, "Incomplete: a command could not be sent");
	ck_assert_str_eq(case_verdicts(&run, 0), "shell inconclusive\n");
}

TEST(an_error_in_a_shutdown_is_judged_only_against_an_answer_from_before_it)
{
	const char *bench = virtual_bench("faults: [oob.unaffected/vpd-read]");
	struct run alone = piped("shutdown\nawait: shutdown-complete\noob: vpd-read\n", "shell",
				 "--bench", bench);
	struct run primed =
		piped("oob: vpd-read\nshutdown\nawait: shutdown-complete\noob: vpd-read\n", "shell",
		      "--bench", bench);
	struct run listed = piped("[shutdown, await: shutdown-complete, oob: vpd-read]\n", "shell",
				  "--bench", bench);

	assert_contains(alone.outcome.out, "first send the command at SHST 00b");
	ck_assert_str_eq(case_verdicts(&alone, 0), "shell inconclusive\n");
	ck_assert(!text_contains(primed.outcome.out, "Incomplete"));
	ck_assert_str_eq(rule_verdict(&primed, "oob.unaffected"), "fail");
	ck_assert_str_eq(rule_verdict(&listed, "oob.unaffected"), "fail");
}

TEST(help_lists_the_steps_and_their_keys_and_quit_ends_the_input)
{
	struct run run = piped("help\nhelp shutdown\nquit\npower: off\n", "shell");

	assert_exit(run.outcome, 4);
	assert_shows(run.outcome.out, "each-power-state", "save FILE", "shutdown: Requests",
		     "normal abrupt", "via");
	ck_assert(!text_contains(run.outcome.out, "main power off"));
}

TEST(a_model_that_crashes_is_a_rig_error_and_its_steps_are_kept)
{
	struct run run = piped("fru\nshutdown: {via: nssd}\ncounters\n", "shell", "--bench",
			       witness_bench(""));

	assert_exit(run.outcome, 3);
	assert_contains(run.outcome.out, "crashed");
	assert_contains(test_read(text_of("%s/bay/shell.yaml", run.out), NULL), "via: nssd");
}

TEST(a_signal_ends_it_as_it_ends_a_run)
{
	static const char script[] = "mkfifo \"$1.in\"; \"$0\" shell --out \"$1\" <\"$1.in\" & "
				     "exec 3>\"$1.in\"; echo fru >&3; "
				     "until [ -s \"$1/virtual/shell.yaml\" ]; do sleep 0.01; done; "
				     "kill -INT $!; wait $!";
	const char *out = fresh_folder();
	struct run run = run_in(out, run_tool("sh", "-c", script, lastgasp_path(), out));

	assert_exit(run.outcome, 130);
	assert_contains(timeline_text(&run), "\"outcome\":\"interrupted\"");
}

TEST(a_bench_with_several_slots_needs_one_to_be_named)
{
	const char *bench =
		test_write("two.yaml",
			   "slots: [{name: a, virtual: {}}, {name: b, virtual: {serial: SECOND}}]");
	struct run run = piped("fru\n", "shell", "--bench", bench);

	assert_exit(run.outcome, 2);
	assert_contains(run.outcome.err, "--slot a");
	assert_exit(piped("", "run", "smoke", "--shell", "--bench", bench).outcome, 2);
	run = piped("fru\n", "shell", "--bench", bench, "--slot", "b");
	assert_exit(run.outcome, 0);
	assert_contains(run.outcome.out, "Serial number             SECOND");
}

TEST(a_run_opens_it_on_the_drive_as_the_failure_left_it_and_can_be_resumed)
{
	const char *bench = virtual_bench("faults: [oob.abort-after-shutdown]");
	const char *first = test_write(
		"first.yaml",
		"steps: [shutdown, await: shutdown-complete, oob: firmware-slot-log, power: off]");
	struct run run = piped("oob: controller-health\nrestart\n", "run", first,
			       "shutdown/idle[kind=normal]", "--bench", bench, "--stop-on-failure",
			       "--shell");
	const char *out = fresh_folder();

	assert_exit(run.outcome, 1);
	assert_shows(run.outcome.out, "FAIL  first  oob.abort-after-shutdown", "SHST=10b)",
		     "main power on", "oob: controller-health", "RDY=1 CFS=0 SHST=10b NSSRO=0",
		     "restart", "stopped at a failure in case 1 of 2");
	assert_exit(lastgasp("judge", run.out, "--out", out), 1);
	run = run_in(run.out, lastgasp("run", first, "shutdown/idle[kind=normal]", "--bench", bench,
				       "--out", run.out, "--resume"));
	ck_assert_str_eq(case_verdicts(&run, 0), "first fail\nshutdown/idle[kind=normal] pass\n");
}

TEST(a_run_in_which_nothing_fails_opens_no_shell)
{
	struct run run = piped("not a step\n", "run", "shutdown/idle", "--shell");

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(run.outcome.err, "");
}
