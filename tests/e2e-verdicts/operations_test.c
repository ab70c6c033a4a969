/* Interrupted operations through the whole program, on drives that take each legal choice. */
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static const struct {
	const char *cases;
	const char *keys;
	const char *rule;
	const char *verdict;
} rows[] = {
	{ "self-test/*", "shutdown_ends_self_test: true", "self-test.short-aborted", "pass" },
	{ "self-test/*", "self_test_restarts: true", "self-test.extended-resumes", "pass" },
	{ "self-test/*", "revision: 1.3", "self-test.log", "pass" },
	{ "self-test/short*", "self_test_time: 1ms", "self-test.short-aborted", "skip" },
	{ "self-test/*", "lacks: [self-test]", "self-test.log", "skip" },
	{ "sanitize/*", "sanitize_actions: [overwrite]", "sanitize.continues", "pass" },
	{ "sanitize/*", "sanitize_time: 600s", "sanitize.continues", "pass" },
	{ "sanitize/*", "sanitize_time: 0s", "sanitize.continues", "skip" },
	{ "sanitize/*", "sanitize_time: 0s", "sanitize.erases", "pass" },
	/* A power cycle is too slow for it, and a Controller Reset is not. */
	{ "sanitize/*", "sanitize_time: 400ms, link_time: 900ms, jitter: 0%", "sanitize.continues",
	  "pass" },
	{ "sanitize/*", "controllers: 2", "sanitize.restricts", "pass" },
	{ "sanitize/*", "ocp: true, sanitize_time: 200s", "sanitize.continues", "pass" },
	{ "sanitize/*", "lacks: [sanitize]", "sanitize.log", "skip" },
	{ "format/*", "interrupted_format: kept", "format.erases", "pass" },
	{ "format/*", "interrupted_format: unusable", "format.recovers", "pass" },
	{ "format/*", "format_time: 100s", "format.recovers", "pass" },
	{ "format/*", "lacks: [format]", "format.recovers", "skip" },
	{ "firmware/*", "activation: conventional-reset", "firmware.activation", "pass" },
	{ "firmware/*", "activation: subsystem-reset", "firmware.activation", "pass" },
	{ "firmware/*", "firmware_slots: 1", "firmware.activation", "pass" },
	{ "firmware/*", "interrupted_commit: new", "firmware.valid-image", "pass" },
	{ "firmware/*", "lacks: [firmware]", "firmware.valid-image", "skip" },
};

TEST_EACH(a_legal_drive_passes_or_skips_and_gets_no_warning, COUNT_OF(rows))
{
	struct run run = run_virtual(rows[_i].cases, rows[_i].keys, 1);
	const char *verdicts = case_verdicts(&run, 0);

	assert_exit(run.outcome, strstr(verdicts, " pass") ? 0 : 4);
	ck_assert_str_eq(rule_verdict(&run, rows[_i].rule), rows[_i].verdict);
	ck_assert_int_eq(count_occurrences(verdicts, " warn"), 0);
	ck_assert_int_eq(count_occurrences(verdicts, " inconclusive"), 0);
}

TEST(a_shutdown_is_timed_again_once_a_sanitize_is_over)
{
	const char *campaign =
		test_write("after.yaml", "cases: [sanitize/completes, shutdown/within-rtd3e]\n");
	struct run run = run_virtual(campaign, "shutdown_time: 3s", 1);

	ck_assert_str_eq(rule_verdict(&run, "shutdown.within-rtd3e"), "warn");
}

TEST(the_firmware_key_is_the_revision_that_identify_reports)
{
	struct run run = run_virtual("shutdown/idle", "firmware: R2.7", 1);

	assert_contains(run.outcome.out, "R2.7");
}

TEST(a_sanitize_in_progress_may_refuse_a_log_out_of_band_in_any_controller_state)
{
	const char *steps = "steps: [command: sanitize, oob: firmware-slot-log, disable,"
			    " oob: firmware-slot-log, enable, await: erase-complete]\n";
	struct run run = run_virtual(test_write("case.yaml", steps), "sanitize_time: 5s", 1);

	assert_exit(run.outcome, 0);
}

TEST(an_image_that_a_later_case_activates_may_change_the_firmware_slot_log)
{
	const char *commit = test_write(
		"commit.yaml", "steps: [command: firmware-download,"
			       " command: {command: firmware-commit, firmware_slot: 2}]\n");
	const char *activate = test_write(
		"activate.yaml",
		"steps: [oob: firmware-slot-log, reset: subsystem, oob: firmware-slot-log]\n");

	assert_exit(lastgasp("run", commit, activate, "--bench",
			     virtual_bench("activation: subsystem-reset"), "--out", fresh_folder()),
		    0);
}
