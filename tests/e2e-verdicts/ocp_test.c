/* OCP drives through the whole program: which revision holds, and what each one allows. */
#include "harness/rules/results.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static struct run run_declared(const char *cases, const char *keys, const char *declares)
{
	const char *bench =
		test_write("ocp-bench.yaml",
			   test_keep(must_format(
				   "slots: [{name: bay, virtual: {ocp: true, %s}, declares: {%s}}]",
				   keys, declares)));
	const char *out = fresh_folder();

	return run_in(out, lastgasp("run", cases, "--bench", bench, "--out", out));
}

TEST(every_ocp_rule_passes_with_a_check_on_a_drive_that_it_is_about)
{
	struct run sound = run_virtual("full", "ocp: true, ocp_profile: b", 1);
	struct run failed = run_virtual("ocp/*", "ocp: true, plp_failure: read-only", 1);
	const struct rule_info *rule;

	assert_exit(sound.outcome, 0);
	assert_exit(failed.outcome, 0);
	for (size_t i = 0; (rule = rule_at(i)); i++) {
		bool needs_failure = !strcmp(rule->name, "ocp.failed-protection") ||
				     !strcmp(rule->name, "ocp.read-only-admin");

		if (strncmp(rule->name, "ocp.", 4) != 0)
			continue;
		ck_assert_str_eq(rule_verdict(&sound, rule->name), needs_failure ? "skip" : "pass");
		if (needs_failure)
			ck_assert_str_eq(rule_verdict(&failed, rule->name), "pass");
	}
}

#define SLOW_REBUILD "pls: [], jitter: 0%, rebuild_time: "

static const struct {
	const char *cases;
	const char *keys;
	const char *declares;
	const char *rule;
	const char *verdict;
} rows[] = {
	/* Subsystem shutdown makes the drive report 2.0, and a declaration overrides the report. */
	{ "ocp/identity", "subsystem_shutdown: true", "ocp: true", "ocp.capabilities", "skip" },
	{ "ocp/identity", "subsystem_shutdown: true", "ocp: 2.0", "ocp.extended-log", "pass" },
	{ "ocp/identity", "subsystem_shutdown: true", "ocp: \"2.6\"", "ocp.capabilities", "fail" },
	{ "ocp/identity", "", "ocp: 2.6", "ocp.extended-log", "pass" },
	{ "ocp/identity", "", "ocp: \"2.0\"", "ocp.extended-log", "warn" },
	{ "ocp/identity", "", "ocp: false", "ocp.extended-log", "skip" },
	{ "ocp/time-to-ready", "ready_time: 2s", "ocp: true, ocp_identify: a", "ocp.time-to-ready",
	  "fail" },
	{ "ocp/time-to-ready", "ready_time: 2s", "ocp: true, ocp_identify: b", "ocp.time-to-ready",
	  "pass" },
	{ "ocp/time-to-ready", "pls: [], ocp_media_time: 19s", "ocp: true", "ocp.time-to-ready",
	  "pass" },
	{ "ocp/time-to-ready", "pls: [], ocp_media_time: 19s", "ocp: true, ocp_io: b",
	  "ocp.time-to-ready", "fail" },
	{ "ocp/late-enable", "pls: [], ocp_media_time: 19s", "ocp: true", "ocp.media-after-reset",
	  "pass" },
	/* Base only warns of this loss. */
	{ "ocp/*", "faults: [pel.retained/latest-at-cut]", "ocp: 2.6", "ocp.logs-survive", "fail" },
	{ "ocp/*", "faults: [pel.retained/latest-at-cut]", "ocp: 2.0", "pel.retained", "warn" },
	/* The drive holds the Read, and does not refuse it. */
	{ "ocp/time-to-ready", SLOW_REBUILD "50s", "ocp: true", "ocp.time-to-ready", "pass" },
	{ "ocp/time-to-ready", SLOW_REBUILD "70s", "ocp: true", "ocp.time-to-ready", "warn" },
	{ "ocp/time-to-ready", SLOW_REBUILD "70s", "ocp: 2.0", "ocp.time-to-ready", "pass" },
	{ "ocp/time-to-ready", SLOW_REBUILD "121s", "ocp: true", "ocp.time-to-ready", "fail" },
	{ "ocp/config-time", "link_time: 990ms, jitter: 0%", "ocp: true", "ocp.config-time",
	  "pass" },
	{ "ocp/config-time", "link_time: 1010ms, jitter: 0%", "ocp: true", "ocp.config-time",
	  "fail" },
};

TEST_EACH(the_revision_and_the_profile_decide_the_verdict, COUNT_OF(rows))
{
	struct run run = run_declared(rows[_i].cases, rows[_i].keys, rows[_i].declares);

	ck_assert_msg(run.results, "%s", run.outcome.err);
	ck_assert_str_eq(rule_verdict(&run, rows[_i].rule), rows[_i].verdict);
}

TEST_EACH(an_unknown_revision_or_a_setting_without_ocp_is_refused, 2)
{
	struct run run =
		run_declared("ocp/identity", "", _i ? "ocp: 2.4" : "ocp: false, ocp_io: b");

	assert_exit(run.outcome, 2);
	assert_contains(run.outcome.err, _i ? "cannot be \"2.4\"" : "declares ocp");
}

TEST(another_drives_failure_does_not_break_an_ocp_requirement)
{
	struct run run = run_virtual("shutdown/idle", "faults: [shutdown.completes]", 1);

	ck_assert_str_eq(json_text_at(run.results, "/slots/0/requirements/ocp~1both-shutdowns"),
			 "skip");
}

TEST(an_undeclared_ocp_drive_may_set_rdy_before_its_media_is_up)
{
	struct run run = run_declared("ready/*",
				      "pls: [], subsystem_shutdown: false, ocp_media_time: 2s", "");

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(rule_verdict(&run, "ready.media"), "skip");
}
