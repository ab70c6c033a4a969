/* Behaviours that real drives are known to have: `full` goes on to its end and names the cause. */
#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define FAULT(name) "faults: [" name "]"
#define MINUTE_NS INT64_C(60000000000)

static const struct {
	const char *keys;
	/* Every rule that fails, in the order of the reports. */
	const char *failed_rules;
	/* What every report has to say. */
	const char *cause;
} drives[] = {
	{ FAULT("smart.power-cycles/all-zero"), "smart.counts-unsafe smart.power-cycles",
	  "Power Cycles went from 0 to 0 across 1 cut" },
	{ FAULT("smart.power-cycles/counts-perst"), "smart.power-cycles", "across 0 cuts" },
	{ FAULT("command.mandatory"), "command.mandatory",
	  "Get Log Page 02h for 512 bytes at offset 0 got status 02h" },
	{ FAULT("command.mandatory/log-offset"), "command.mandatory",
	  "Get Log Page 0Dh was refused with status 02h" },
	{ "log_offsets: false, event_capacity: 1000, old_events: 900", "",
	  "a drive without log offsets" },
	{ FAULT("command.mandatory/smart"), "command.mandatory oob.mandatory",
	  "the SMART log cannot be read: Get Log Page 02h was refused" },
	{ FAULT("command.mandatory/io-queues"), "command.mandatory",
	  "Create I/O Completion Queue was refused with status 01h" },
	{ FAULT("command.mandatory/get-features"), "command.mandatory",
	  "Get Features 02h got status 02h" },
	{ FAULT("command.completes"), "command.completes", "Read got no answer in 12 s" },
	{ FAULT("command.completes/flush"), "command.completes", "Flush got no answer" },
	{ FAULT("command.completes/event-log"), "command.completes",
	  "Get Log Page 0Dh got no answer" },
	{ FAULT("oob.mandatory"), "oob.mandatory", "NVMe-MI status 03h" },
	{ FAULT("oob.command-slots/stuck-transmit"), "oob.command-slots",
	  "Command Slot 0 is silent" },
	{ FAULT("oob.command-slots"), "oob.command-slots", "Command Slot 1 is silent at SHST 00b" },
	{ "deaf_time: 1ms", "", "management.command_gap" },
	{ "deaf_time: 1ms, deaf_response: drop", "", "management.command_gap" },
	{ "deaf_time: 20ms, deaf_response: drop", "", "management.command_gap" },
	{ "endpoint_start_time: 10s", "", "" },
	{ FAULT("oob.start-time"), "oob.start-time", "Maximum Unresponsive Time" },
	{ "blink_time: 1ms", "", "all ones for up to 1." },
	{ FAULT("ready.timeouts"), "ready.timeouts", "CRTO.CRWMT reads 0" },
	{ FAULT("power.comes-back/once"), "power.comes-back", "30 s after power-on" },
	{ FAULT("shutdown.restart/never-ready"), "shutdown.restart", "RDY was still clear" },
	{ "rebuild_time: 15s, rebuild_holds: all, pls: []", "", "" },
	{ "revision: \"1.4\"", "", "the drive reports NVMe 1.4" },
	/* After an ISH command the surplus count could be due, and its event then lacks the bit. */
	{ FAULT("smart.spares-safe"), "smart.spares-safe pel.oob-bit",
	  "a cut at SHST 10b shall add nothing" },
	{ FAULT("smart.counts-unsafe"), "smart.counts-unsafe", "shall add exactly 1" },
	{ FAULT("smart.only-on-power-loss"), "smart.only-on-power-loss",
	  "main power on throughout" },
	{ FAULT("pel.well-formed"), "pel.well-formed", "does not parse" },
	{ FAULT("data.durable/flush"), "data.durable data.write-zeroes data.deallocate",
	  "covered by a Flush" },
};

static const char *failed_rules(const struct run *run)
{
	const char *names = "";

	json_object_object_foreach(json_at(run->results, "/slots/0/rules"), name, rule) {
		if (strcmp(json_text_at(rule, "/verdict"), "fail") == 0)
			names = test_keep(must_format("%s%s%s", names, *names ? " " : "", name));
	}
	return names;
}

static int64_t number_of(const struct run *run, const char *key)
{
	return json_number_at(run->results, "/slots/0/%s", key);
}

static size_t case_count(const struct run *run)
{
	return json_object_array_length(json_at(run->results, "/slots/0/cases"));
}

static void assert_every_report_says(const struct run *run, const char *cause)
{
	static const char *const files[] = { "report.html", "junit.xml" };

	assert_contains(run->outcome.out, cause);
	assert_contains(
		json_object_to_json_string_ext(run->results, JSON_C_TO_STRING_NOSLASHESCAPE),
		strstr(cause, "command_gap") ?: cause);
	for (size_t i = 0; i < COUNT_OF(files); i++)
		assert_contains(
			test_read(test_keep(must_format("%s/%s", run->out, files[i])), NULL),
			cause);
}

TEST_EACH(full_reaches_its_last_case_and_names_the_cause, COUNT_OF(drives))
{
	struct run sound = run_virtual("full", "", 1);
	struct run run = run_virtual("full", drives[_i].keys, 1);

	assert_exit(run.outcome, *drives[_i].failed_rules ? 1 : 0);
	ck_assert_str_eq(failed_rules(&run), drives[_i].failed_rules);
	ck_assert_uint_eq(case_count(&run), case_count(&sound));
	ck_assert_int_eq(number_of(&run, "counts/error"), 0);
	ck_assert_int_le(2 * number_of(&run, "power_cycles"),
			 3 * number_of(&sound, "power_cycles"));
	ck_assert_int_le(number_of(&run, "duration_ns"),
			 number_of(&sound, "duration_ns") + 50 * MINUTE_NS);
	assert_every_report_says(&run, drives[_i].cause);
}

static const char *const old_drives[] = {
	"revision: \"1.4\"",
	"revision: \"1.4\", event_log: none, controllers: 2",
	"revision: \"1.4\", write_cache: false, rtd3e: 0s",
	"revision: \"1.3\"",
	"revision: \"1.2\"",
};

TEST_EACH(a_legal_old_drive_passes_strictly, COUNT_OF(old_drives))
{
	assert_exit(lastgasp("run", "full", "--strict", "--bench", virtual_bench(old_drives[_i]),
			     "--out", fresh_folder()),
		    0);
}

TEST(a_drive_that_stays_away_fails_once_the_rig_has_proved_itself)
{
	struct run run = run_virtual("full", FAULT("power.comes-back"), 1);

	assert_exit(run.outcome, 1);
	ck_assert_str_eq(failed_rules(&run), "power.comes-back");
	/* It stays away from the 5th cut on, and that case has one more cut of its own. */
	ck_assert_int_eq(number_of(&run, "power_cycles"), 5 + 1 + 3);
	assert_every_report_says(&run, "after further power cycles");
}

TEST(no_waiver_turns_a_lost_drive_into_a_pass)
{
	const char *campaign =
		test_write("waived.yaml", "cases: [smart/cut-while-running]\nrepeat: 9\n"
					  "waivers: [{rule: power.comes-back, reason: known}]\n");

	assert_exit(run_virtual(campaign, FAULT("power.comes-back"), 1).outcome, 3);
}

TEST(a_slow_endpoint_is_measured)
{
	struct run run = run_virtual("oob/start-time", "endpoint_start_time: 10s, jitter: 0", 1);

	ck_assert_str_eq(rule_verdict(&run, "oob.start-time"), "pass");
	ck_assert_int_le(number_of(&run, "measurements/endpoint_start/least_ns"), MINUTE_NS / 6);
	ck_assert_int_ge(number_of(&run, "measurements/endpoint_start/least_ns"), MINUTE_NS / 8);
	ck_assert_int_ge(number_of(&run, "measurements/endpoint_start/most_ns"), MINUTE_NS / 6);
}

TEST(a_long_rebuild_is_neither_reset_nor_cut)
{
	struct run run = run_virtual(
		"smart/cut-while-running",
		"rebuild_time: 200s, rebuild_holds: all, pls: [], independent_ready: false", 1);

	ck_assert_str_eq(case_verdicts(&run, 0), "smart/cut-while-running pass\n");
	ck_assert_int_eq(number_of(&run, "power_cycles"), 2);
	ck_assert(!text_contains(timeline_text(&run), "\"event\":\"unanswered\""));
}

TEST(check_finds_the_gap_and_names_its_key)
{
	struct outcome outcome = lastgasp("check", "--bench", virtual_bench("deaf_time: 3ms"));

	assert_exit(outcome, 0);
	assert_contains(outcome.out, "set management.command_gap to 8 ms");
}

TEST(with_a_gap_no_request_starts_while_another_awaits_its_answer)
{
	struct run run =
		run_virtual("oob/normal-operation", "deaf_time: 3ms, deaf_response: drop", 1);
	const char *in_case = strstr(timeline_text(&run), "\"event\":\"attempt\"");

	ck_assert_str_eq(case_verdicts(&run, 0), "oob/normal-operation pass\n");
	ck_assert_int_ge(count_occurrences(in_case, "\"event\":\"oob-request\""), 4);
	while ((in_case = strstr(in_case, "\"event\":\"oob-request\""))) {
		const char *next = strstr(++in_case, "\"event\":\"oob-request\"");

		ck_assert(!next || strstr(in_case, "\"kind\":\"final\"") < next);
	}
}

static const char *const idle_cases[][2] = {
	{ "steps: [{wait: 1ms}]", "no rule saw a check of what the steps did" },
	{ "steps: [read-back]", "nothing to read back" },
	{ "steps: [{oob: {command: firmware-slot-log, ish: true, at: shutdown-complete}}]",
	  "never sent" },
};

TEST_EACH(a_case_does_not_pass_on_the_checks_of_the_runs_own_routine, COUNT_OF(idle_cases))
{
	struct run run = run_virtual(test_write("idle.yaml", idle_cases[_i][0]), "", 1);

	ck_assert_str_eq(case_verdicts(&run, 0), "idle inconclusive\n");
	assert_contains(json_text_at(run.results, "/slots/0/cases/0/reason"), idle_cases[_i][1]);
}
