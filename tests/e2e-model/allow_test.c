/* What reaches a drive, as the drive itself sees it, under each `allow`. */
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "tests/e2e-model/benches.h"

static const struct altering {
	const char *step;
	/* As the drive lists it. */
	const char *line;
	const char *needs;
	/* Every word but one of those that it needs. */
	const char *too_little;
} alterings[] = {
	{ "command: format", "admin 80", "format", "raw, sanitize, firmware" },
	{ "oob: format", "oob 80", "format", "raw, sanitize, firmware" },
	{ "command: sanitize", "admin 84", "sanitize", "raw, format, firmware" },
	{ "oob: sanitize", "oob 84", "sanitize", "raw, format, firmware" },
	{ "command: firmware-download", "admin 11", "firmware", "raw, format, sanitize" },
	{ "oob: firmware-commit", "oob 10", "firmware", "raw, format, sanitize" },
	{ "command: {opcode: 0x80, nsid: 1}", "admin 80", "raw, format",
	  "raw, sanitize, firmware" },
	{ "oob: {opcode: 0x84, cdw10: 2}", "oob 84", "raw, sanitize",
	  "format, sanitize, firmware" },
	{ "command: {opcode: 0x10}", "admin 10", "raw, firmware", "raw, format, sanitize" },
	{ "command: {opcode: 0x0d}", "admin 0d", "raw", "format, sanitize, firmware" },
	{ "oob: {opcode: 0xc1, data: ff}", "oob c1", "raw", "format, sanitize, firmware" },
	{ "oob: {command: set-feature, id: 0x84, value: 3}", "oob 09", "raw",
	  "format, sanitize, firmware" },
	{ "oob: {mi_opcode: 6, nmd1: 1, data: ff}", "mi 06", "raw", "format, sanitize, firmware" },
};

static const char *listing_bench(const char *list, const char *allow)
{
	test_write("image.bin", "NEW-FW-1");
	return test_write("bench.yaml",
			  text_of("slots: [{name: bay, model: {library: '%s', options: '%s'}, "
				  "scratch: {namespace: 1, first_block: 0, blocks: 4096}, "
				  "firmware_image: image.bin, allow: [%s]}]",
				  built("tests/listing-model.so"), list, allow));
}

/* Returns the drive's list. */
static const char *commands_after(const char *campaign, const char *allow, struct run *run)
{
	const char *list = test_write("commands.txt", "");

	*run = run_bench(campaign, listing_bench(list, allow));
	return test_read(list, NULL);
}

TEST_EACH(an_altering_command_arrives_only_with_every_word_that_it_needs, COUNT_OF(alterings))
{
	const struct altering *row = &alterings[_i];
	const char *campaign = test_write("case.yaml", text_of("steps: [%s]", row->step));
	struct run run;

	ck_assert_int_eq(
		count_occurrences(commands_after(campaign, row->too_little, &run), row->line), 0);
	ck_assert_str_eq(case_verdicts(&run, 0), "case skip\n");
	ck_assert_ptr_nonnull(
		strstr(json_text_at(run.results, "/slots/0/cases/0/reason"), "\"allow\""));

	ck_assert_int_eq(count_occurrences(commands_after(campaign, row->needs, &run), row->line),
			 1);
	assert_exit(run.outcome, 0);
}

/* The drive's last line that starts so. */
static const char *last_line(const char *list, const char *start)
{
	const char *last = "";

	for (const char *at = strstr(list, start); at; at = strstr(at + 1, start))
		last = at;
	return test_keep(strndup(last, strcspn(last, "\n")));
}

static void assert_features_are_back(const char *list)
{
	ck_assert_ptr_nonnull(strstr(list, "admin 09 80000004 158\n"));
	ck_assert_ptr_nonnull(strstr(list, "admin 09 00000080 1\n"));
	ck_assert_str_eq(last_line(list, "admin 09 0000001b"), "admin 09 0000001b 0");
	ck_assert_str_eq(last_line(list, "admin 09 80000004"), "admin 09 80000004 157");
	ck_assert_str_eq(last_line(list, "admin 09 00000080"), "admin 09 00000080 0");
}

TEST(with_nothing_allowed_full_sends_no_command_that_alters_the_drive_for_good)
{
	/* Queues, logs, Identify, events, self-test, those that only read; MI's own. */
	static const char *const harmless =
		"admin 00,admin 01,admin 04,admin 05,admin 02,admin 06,admin 0a,admin 0c,"
		"admin 14,admin 82,admin 86,oob 02,oob 06,oob 0a,oob 14,oob 82,oob 86,"
		"mi 00,mi 01,mi 02,mi 03,mi 04,mi 05,mi 07,mi 0c,pcie 00,"
		/* The features that are put back, without Save and with it. */
		"admin 09 00000001,admin 09 00000002,admin 09 00000004,admin 09 00000006,"
		"admin 09 00000007,admin 09 0000000b,admin 09 00000010,admin 09 0000001b,"
		"admin 09 00000080,admin 09 80000001,admin 09 80000004,admin 09 80000010,"
		"admin 09 8000001b,admin 09 80000080,";
	struct run run;
	char *list = test_keep(strdup(commands_after("full", "", &run)));

	ck_assert_int_gt(count_occurrences(list, "admin 06"), 0);
	ck_assert_int_gt(count_occurrences(list, "oob 02"), 0);
	assert_features_are_back(list);
	ck_assert_str_eq(rule_verdict(&run, "feature.reverts"), "pass");
	ck_assert_str_eq(rule_verdict(&run, "feature.saved"), "pass");
	for (char *line = strtok(list, "\n"); line; line = strtok(NULL, "\n")) {
		line[strnlen(line, strlen("admin 09 00000000"))] = '\0';
		if (!strstr(harmless, line))
			ck_abort_msg("%s arrived", line);
	}
}

#define CHANGES "pls: fq, features: save, features: change"
/* The drive raises its signal at log 06h. In virtual time, only a full buffer is written out. */
#define THEN_SIGNAL                                                                       \
	", command: {command: self-test, action: extended}, repeat: {times: 500, steps: " \
	"[command: smart-log]}, command: self-test-log, wait: 1s]"

TEST(a_signal_leaves_the_features_and_the_firmware_as_they_were_and_no_self_test)
{
	const char *campaign =
		test_write("case.yaml", "steps: [command: firmware-download, command: "
					"firmware-commit, restart, " CHANGES THEN_SIGNAL);
	const char *list;
	struct run run;

	test_write("commands.txt.signal", text_of("%d", SIGTERM));
	list = commands_after(campaign, "raw, firmware", &run);

	ck_assert_str_eq(case_verdicts(&run, 0), "case inconclusive\n");
	assert_features_are_back(list);
	ck_assert_int_eq(count_occurrences(list, "admin 14"), 2);
	ck_assert_str_eq(last_line(list, "admin 10"), "admin 10 00000011 0");
	ck_assert_ptr_null(strstr(run.outcome.out, "may be left changed"));
}

TEST(what_a_killed_run_has_changed_is_reported_and_a_resume_puts_it_back_first)
{
	const char *campaign = test_write("case.yaml", "steps: [" CHANGES THEN_SIGNAL);
	const char *list = test_write("commands.txt", "");
	const char *bench = listing_bench(list, "raw");
	const char *out = fresh_folder();
	struct outcome killed;
	const char *resumed;
	size_t before;

	test_write("commands.txt.signal", text_of("%d", SIGKILL));
	killed = lastgasp("run", campaign, "--bench", bench, "--out", out);
	assert_contains(killed.out,
			"may be left changed: 1Bh was 0h; saved 04h was 157h; 80h was 0h.");

	before = strlen(test_read(list, NULL));
	assert_exit(lastgasp("run", campaign, "--bench", bench, "--out", out, "--resume"), 0);
	resumed = test_read(list, NULL) + before;
	resumed = test_keep(strndup(resumed, strstr(resumed, "admin 09 0000001b 2") - resumed));
	assert_contains(resumed, "admin 09 80000004 157\n");
	assert_contains(resumed, "admin 09 0000001b 0\n");
	assert_contains(resumed, "admin 09 00000080 0\n");
}
