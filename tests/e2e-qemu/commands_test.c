/* Raw commands, Set Features and Format on QEMU's controller. */
#include <string.h>

#include "tests/e2e-qemu/qemu_runs.h"
#include "tests/support/labelled.h"

static struct run run_two_cases(const char *first, const char *second)
{
	test_write("a.yaml", text_of("steps: [%s]", first));
	test_write("b.yaml", text_of("steps: [%s]", second));
	return run_on_bench(
		test_write("both.yaml", "cases: [./a.yaml, ./b.yaml]"),
		test_write("bench.yaml",
			   "slots: [{name: bay, qemu: {size: 16MiB}, allow: [raw, format]}]"));
}

TEST(raw_commands_move_data_both_ways_and_features_are_put_back)
{
	/* Feature 0Eh is the Timestamp, in milliseconds, and 04h a temperature threshold. */
	struct run run = run_two_cases(
		"command: {opcode: 6, cdw10: 1, as: raw}, command: {command: identify, as: named},"
		"command: {opcode: 9, cdw10: 0x0e, data: '000000 00abcd', bytes: 8},"
		"command: {opcode: 0x0a, cdw10: 0x0e, bytes: 8, as: time},"
		"command: {command: get-feature, id: 4, as: before},"
		"command: {command: set-feature, id: 4, value: 400},"
		"command: {command: get-feature, id: 4, as: changed}",
		"command: {command: get-feature, id: 4, as: after},"
		"command: {command: get-feature, id: 0x0e, as: later}");

	ck_assert_int_eq(count_occurrences(case_verdicts(&run, 0), " error\n"), 0);
	ck_assert_uint_eq(strlen(labelled_data(&run, "raw")), 8192);
	ck_assert(strcmp(labelled_data(&run, "raw"), labelled_data(&run, "named")) == 0);
	ck_assert_mem_eq(labelled_data(&run, "time") + 6, "00abcd", 6);
	/* The high bytes are again those of a clock that has just started. */
	ck_assert_mem_eq(labelled_data(&run, "later") + 8, "0000", 4);
	ck_assert_int_eq(labelled_result(&run, "changed"), 400);
	ck_assert_int_ne(labelled_result(&run, "before"), 400);
	ck_assert_int_eq(labelled_result(&run, "after"), labelled_result(&run, "before"));
}

TEST(a_format_is_no_loss_of_data_and_leaves_the_scratch_area_usable)
{
	struct run run =
		run_two_cases("load: 64, command: flush, command: {command: format, as: format}",
			      "load: 16, command: flush, power: off, power: on, read-back");

	ck_assert_int_eq(labelled_status(&run, "format"), 0);
	ck_assert_str_eq(rule_verdict(&run, "data.durable"), "pass");
}

TEST(after_a_raw_format_to_larger_blocks_nothing_more_is_written)
{
	struct run run =
		run_two_cases("command: {opcode: 0x80, nsid: 1, cdw10: 4, as: format}", "load: 16");

	ck_assert_int_eq(labelled_status(&run, "format"), 0);
	ck_assert_str_eq(json_text_at(case_named(&run, "b"), "/verdict"), "skip");
	ck_assert_ptr_nonnull(
		strstr(json_text_at(case_named(&run, "b"), "/reason"), "another format"));
}
