/* The table of SHST by ISH by command, and features across resets, on virtual drives. */
#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static struct json_object *entry_for(const struct run *run, const char *command, int controller)
{
	struct json_object *commands = json_at(run->results, "/slots/0/commands");

	for (size_t i = 0; i < json_object_array_length(commands); i++) {
		if (strcmp(json_text_at(commands, "/%zu/command", i), command) == 0 &&
		    json_number_at(commands, "/%zu/controller", i) == controller)
			return json_object_array_get_idx(commands, i);
	}
	ck_abort_msg("%s has no entry", command);
	return NULL;
}

static size_t cells_of(struct json_object *entry)
{
	return json_object_array_length(json_at(entry, "/cells"));
}

TEST(each_command_meets_01b_and_10b_with_and_without_ish_on_each_controller)
{
	static const char *const commands[] = {
		"Get Log Page 03h", "Get Log Page 06h",	       "Get Log Page 07h",
		"Get Log Page 08h", "Get Log Page 0Dh",	       "Get LBA Status",
		"Security Receive", "Device Self-test",	       "Format NVM",
		"Sanitize",	    "Firmware Image Download", "Identify CNS 01h",
		"Get Log Page 02h", "Get Features 04h",	       "Firmware Commit",
	};
	struct run run =
		run_virtual(test_write("tables.yaml", "cases: [ish/table-*, firmware/ish-table]"),
			    "controllers: 2, activation: subsystem-reset", 1);

	assert_exit(run.outcome, 0);
	for (size_t i = 0; i < 2 * COUNT_OF(commands); i++)
		ck_assert_msg(cells_of(entry_for(&run, commands[i / 2], (int)i % 2)) == 4, "%s",
			      commands[i / 2]);
}

TEST(a_command_that_the_drive_lacks_is_not_tried_and_the_report_says_why)
{
	struct run run = run_virtual("ish/table-*", "lacks: [security], lacks_oob: [format]", 1);
	const char *verdicts = case_verdicts(&run, 0);

	assert_exit(run.outcome, 0);
	assert_contains(verdicts, "ish/table-format[controller=0] skip\n");
	ck_assert_int_eq(count_occurrences(verdicts, " inconclusive\n"), 0);
	assert_contains(json_text_at(entry_for(&run, "Format NVM", 0), "/not_tried"),
			"not in the endpoint's Optionally Supported Command List");
	assert_contains(json_text_at(entry_for(&run, "Security Receive", 0), "/not_tried"),
			"Identify Controller does not report it");
	assert_contains(json_text_at(entry_for(&run, "Capacity Management", 0), "/not_tried"),
			"Optionally Supported Command List");
	assert_contains(test_read(test_keep(must_format("%s/report.html", run.out)), NULL),
			"<td>Security Receive<td>Identify Controller does not report it");
}

TEST(the_table_says_why_no_case_sends_security_send)
{
	struct run run = run_virtual("ish/table-non-media", "", 1);

	assert_contains(json_text_at(entry_for(&run, "Security Send", 0), "/not_tried"),
			"can lock the drive");
}

TEST(only_the_command_that_overlooks_ish_has_an_illegal_cell)
{
	struct run run =
		run_virtual("ish/table-commands", "faults: [ish.not-aborted/get-lba-status]", 1);

	assert_exit(run.outcome, 1);
	ck_assert_int_eq(json_number_at(entry_for(&run, "Get LBA Status", 0), "/cells/3/illegal"),
			 1);
	ck_assert_int_eq(json_number_at(entry_for(&run, "Security Receive", 0), "/cells/3/illegal"),
			 0);
}

TEST_EACH(a_feature_rule_is_skipped_if_the_drive_has_no_feature_of_its_kind, 4)
{
	static const char *const rows[][4] = {
		{ "features: mixed", "pass", "pass", "pass" },
		{ "features: saveable", "pass", "skip", "pass" },
		{ "features: unsaveable", "skip", "pass", "pass" },
		{ "features: fixed", "skip", "skip", "skip" },
	};
	struct run run = run_virtual("feature/after-*", rows[_i][0], 1);

	assert_exit(run.outcome, strcmp(rows[_i][3], "pass") == 0 ? 0 : 4);
	ck_assert_str_eq(rule_verdict(&run, "feature.saved"), rows[_i][1]);
	ck_assert_str_eq(rule_verdict(&run, "feature.persistent"), rows[_i][2]);
	ck_assert_str_eq(rule_verdict(&run, "feature.reverts"), rows[_i][3]);
}
