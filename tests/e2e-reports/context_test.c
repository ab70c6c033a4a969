/* What comes with a finding: its requirement, the steps, raw bytes, and lines from beside the
 * drive. */
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "drivers/console_port.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/report_checks.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define FAULT "faults: [pel.oob-bit]"
#define CASE "/slots/0/cases/"

static const char *file_of(const struct run *run, const char *key, size_t *length)
{
	return test_read(test_keep(must_format("%s/%s", run->out,
					       json_text_at(run->results, CASE "0/files/%s", key))),
			 length);
}

TEST(a_finding_shows_its_requirement_and_the_cases_steps)
{
	struct run run = run_virtual("ish/wakes-media", FAULT, 1);
	const char *page = report_text(run.out, "report.html");
	const char *name = json_text_at(run.results, CASE "0/findings/0/requirements/0/name");
	struct json_object *verdicts = json_at(run.results, "/slots/0/requirements");

	ck_assert_str_eq(json_object_get_string(json_object_object_get(verdicts, name)), "fail");
	ck_assert(text_contains(page, test_keep(must_format("Requirement <code>%s</code>", name))));
	assert_contains(json_text_at(run.results, CASE "0/steps"), "shutdown");
	assert_contains(page, json_text_at(run.results, CASE "0/steps/0/text"));
	assert_contains(page, "The case's steps:");
}

TEST(only_the_first_finding_of_a_kind_saves_telemetry_and_no_rule_sees_the_reading)
{
	struct run run = run_virtual("ish/wakes-media", FAULT, 1);
	struct run without = run_virtual("ish/wakes-media", FAULT ", lacks: [telemetry]", 1);
	size_t length;
	const char *log = file_of(&run, "telemetry", &length);

	ck_assert_uint_eq(length, 1024);
	ck_assert_int_eq(log[0], 7);
	ck_assert_int_eq(log[1023], 1);
	ck_assert_str_eq(json_text_at(run.results, CASE "1/verdict"), "fail");
	ck_assert_int_eq(count_occurrences(timeline_text(&run), "\"telemetry\""), 1);
	ck_assert_int_eq(count_occurrences(timeline_text(&without), "\"telemetry\""), 0);
	ck_assert_str_eq(json_text_at(run.results, CASE "0/rules"),
			 json_text_at(without.results, CASE "0/rules"));
	ck_assert_str_eq(case_verdicts(&run, 0), case_verdicts(&without, 0));
}

TEST(the_controllers_own_telemetry_is_saved_if_it_has_any_and_stays_on_the_drive)
{
	const char *settings = "telemetry_captured: true, " FAULT;
	const char *campaign = test_write("f.yaml", "cases: [ish/wakes-media, ./later.yaml]");
	struct run run;
	size_t length;
	const char *log;

	test_write("later.yaml", "steps: [{command: {command: log, id: 8, bytes: 512, as: a}}]\n"
				 "expect: [{id: KEPT, of: a, at: 382, size: 1, equals: 1}]");
	run = run_virtual(campaign, settings, 1);
	log = file_of(&run, "controller_telemetry", &length);
	ck_assert_uint_eq(length, 1024);
	ck_assert_int_eq(log[0], 8);
	ck_assert_int_eq((uint8_t)log[1023], 0xc8);
	ck_assert_str_eq(rule_verdict(&run, "KEPT"), "pass");
	assert_contains(report_text(run.out, "report.html"), ".controller-telemetry.bin");
	assert_exit(lastgasp("judge", run.out, "--out", test_path("again")), 1);
	assert_same_files(run.out, test_path("again"));

	run = run_virtual("ish/wakes-media", FAULT, 1);
	ck_assert(!text_contains(timeline_text(&run), "controller-telemetry"));
}

TEST_EACH(a_data_finding_saves_the_bytes_of_its_bad_blocks, 2)
{
	struct run run = _i ? run_virtual("data/cut-under-load", "faults: [data.atomic]", 1)
			    : run_virtual("data/cut-after-flush", "faults: [data.durable]", 1);
	struct json_object *blocks = json_at(run.results, CASE "0/bad_blocks");
	size_t last = json_object_array_length(blocks) - 1;
	const char *evidence = json_text_at(run.results, CASE "0/findings");
	bool named = false;
	size_t length;

	file_of(&run, "bad_blocks", &length);
	ck_assert_int_ge(json_number_at(blocks, "/0/bytes"), 512);
	ck_assert_int_eq(length, json_number_at(blocks, "/%zu/offset", last) +
					 json_number_at(blocks, "/%zu/bytes", last));
	for (size_t i = 0; i <= last; i++)
		named |= text_contains(
			evidence, test_keep(must_format("block %s: ",
							json_text_at(blocks, "/%zu/block", i))));
	ck_assert(named);
}

static int open_terminal(void)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);

	ck_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
	return master;
}

static void say(int descriptor, const char *text)
{
	ck_assert_int_eq(write(descriptor, text, strlen(text)), strlen(text));
}

static const char *next_line(struct console_port *port)
{
	struct problem problem;
	struct bytes line;

	while (!console_port_next(port, false, &line))
		ck_assert_int_eq(console_port_read(port, &problem), 0);
	return test_keep(must_format("%.*s", (int)line.length, line.data));
}

TEST(a_console_gives_bounded_lines_to_one_reader_and_says_when_it_is_gone)
{
	int master = open_terminal();
	struct problem problem;
	struct console_port *port = console_port_open_serial(ptsname(master), 57600, &problem);
	struct termios settings;

	ck_assert(port && tcgetattr(master, &settings) == 0 && cfgetispeed(&settings) == B57600);
	ck_assert(!console_port_open_serial(ptsname(master), 57600, &problem));
	assert_contains(problem.text, "is in use");
	say(master, test_keep(must_format("boot\r\n\r\n%0300d\n", 0)));
	ck_assert_str_eq(next_line(port), "boot");
	ck_assert_uint_eq(strlen(next_line(port)), CONSOLE_LINE_BYTES);
	ck_assert_uint_eq(strlen(next_line(port)), 300 - CONSOLE_LINE_BYTES);
	close(master);
	ck_assert_int_eq(console_port_read(port, &problem), -1);
	console_port_close(port);
}

static struct run run_with(const char *keys)
{
	const char *out = fresh_folder();
	const char *bench = test_write(
		"bench.yaml",
		test_keep(must_format("slots: [{name: bay, virtual: {" FAULT "}, %s}]\n", keys)));

	return run_in(out, lastgasp("run", "ish/wakes-media", "--bench", bench, "--out", out));
}

TEST(the_kernels_lines_about_the_drive_show_beside_the_finding_as_text_within_a_bound)
{
	struct run quiet = run_with("");
	struct run run;
	int pipe;

	ck_assert_int_eq(mkfifo(test_path("kmsg"), 0600), 0);
	pipe = open(test_path("kmsg"), O_RDWR | O_CLOEXEC);
	say(pipe, "6,1,5,-;usb 1-1: another device\n"
		  "3,2,6,-;vfio-pci 0000:01:00.0: <b>\033gone\n DEVICE=+pci:0000:01:00.0;x\n");
	run = run_with("kernel_log: kmsg");
	ck_assert_int_eq(count_occurrences(timeline_text(&run), "\"event\":\"console\""), 1);
	ck_assert_str_eq(json_text_at(run.results, CASE "0/findings/0/console/0/text"),
			 "vfio-pci 0000:01:00.0: <b>\\x1bgone");
	assert_contains(report_text(run.out, "report.html"), "&#60;b&#62;\\x1bgone");
	assert_exit(lastgasp("judge", run.out, "--out", test_path("again")), 1);
	assert_same_files(run.out, test_path("again"));

	for (int i = 0; i < 1200; i++)
		say(pipe, "6,3,7,-;0000:01:00.0\n");
	run = run_with("kernel_log: kmsg");
	ck_assert_int_eq(count_occurrences(timeline_text(&run), "\"event\":\"console\""), 1001);
	assert_contains(timeline_text(&run), "200 more lines of this case were left out");
	ck_assert_str_eq(json_text_at(run.results, "/slots/0/rules"),
			 json_text_at(quiet.results, "/slots/0/rules"));
	close(pipe);
}

/* The run drops what came before it, so the drive talks until the run is over. */
TEST(a_serial_consoles_lines_go_on_the_timeline)
{
	int master = open_terminal();
	const char *keys =
		test_keep(must_format("console: {device: %s, speed: 9600}", ptsname(master)));
	int held = open(ptsname(master), O_RDWR | O_NOCTTY | O_CLOEXEC);
	pid_t talker = fork();
	bool heard = false;
	struct run run;

	while (talker == 0) {
		if (write(master, "assert <1>\n", 11) < 0)
			_exit(0);
	}
	for (int tries = 0; tries < 20 && !heard; tries++) {
		run = run_with(keys);
		heard = text_contains(report_text(run.out, "report.html"), "assert &#60;1&#62;");
	}
	kill(talker, SIGKILL);
	close(held);
	ck_assert(heard);
	assert_exit(run.outcome, 1);
	assert_contains(timeline_text(&run), "\"source\":\"console\",\"text\":\"assert <1>\"");
}

TEST(a_console_that_is_no_serial_port_is_a_rig_error_and_a_wrong_speed_is_bad_input)
{
	struct run run = run_with("console: {device: bench.yaml}");

	assert_exit(run.outcome, 3);
	assert_contains(run.outcome.out, "bench.yaml is not a serial port");
	run = run_with("console: {device: port, speed: 11520}");
	assert_exit(run.outcome, 2);
	assert_contains(run.outcome.err, "115200");
}
