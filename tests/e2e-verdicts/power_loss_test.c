/* The verdicts that the power-loss cases reach on virtual drives. */
#include "fixtures/virtual/settings/settings.h"
#include "harness/rules/results.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define POWER_LOSS_CASES "[pls/*, epf/*, fq/*, data/*, ocp/*, shutdown/subsystem*, smart/one-*]"

static struct run run_cases(const char *cases, const char *keys)
{
	const char *text = test_keep(must_format("cases: %s\n", cases));

	return run_virtual(test_write("campaign.yaml", text), keys, 1);
}

static const char *rule_reason(const struct run *run, const char *rule)
{
	return json_text_at(run->results, "/slots/0/rules/%s/reason", rule);
}

static void assert_every_case_passes_or_skips(const struct run *run)
{
	const char *verdicts = case_verdicts(run, 0);

	assert_exit(run->outcome, 0);
	ck_assert_msg(count_occurrences(verdicts, " pass\n") +
				      count_occurrences(verdicts, " skip\n") ==
			      count_occurrences(verdicts, "\n"),
		      "%.3000s", verdicts);
}

TEST(every_rule_outside_ocp_passes_with_a_check)
{
	struct run run = run_virtual("full", "controllers: 2, aux_mctp: true", 1);
	const struct rule_info *rule;

	assert_every_case_passes_or_skips(&run);
	for (size_t i = 0; (rule = rule_at(i)); i++) {
		bool applies = strncmp(rule->name, "ocp.", 4) != 0;

		ck_assert_msg(!strcmp(rule_verdict(&run, rule->name), applies ? "pass" : "skip") &&
				      (rule_checks(&run, rule->name) > 0) == applies,
			      "%s is %s", rule->name, rule_verdict(&run, rule->name));
	}
}

static const struct {
	const char *cases;
	const char *keys;
	const char *rule;
} violations[] = {
	{ "epf/idle", "epf_time: 21ms, jitter: 90%", "epf.vault-time" },
	{ "epf/vault-and-recovery", "epfvt: 50us, epf_time: 80us", "epf.vault-time" },
	{ "pls/one-controller-vault", "controllers: 2, epf_time: 30ms", "epf.vault-time" },
	{ "epf/idle", "apst: true, epf_time: 30ms", "epf.vault-time" },
	{ "fq/vault-time", "fq_time: 105ms", "fq.vault-time" },
	{ "epf/vault-and-recovery", "recovery_time: 2100ms", "epf.recovery-time" },
	{ "epf/vault-and-recovery", "recovery_time: 3s, pla: false", "epf.recovery-time" },
	{ "epf/vault-and-recovery", "recovery_time: 3s, recovery: degraded", "epf.recovery-time" },
	{ "epf/vault-and-recovery", "recovery_time: 3s, recovery: before-ready",
	  "epf.recovery-time" },
	{ "ocp/shutdown-time", "ocp: true, shutdown_time: 11s, rtd3e: 20s", "ocp.shutdown-time" },
	{ "ocp/time-to-ready", "ocp: true, ready_time: 11s", "ocp.time-to-ready" },
	{ "epf/idle", "ocp: true, recovery_time: 121s, epfrt: 200s, jitter: 0%",
	  "ocp.time-to-ready" },
};

TEST_EACH(a_violation_made_of_plain_numbers_fails_its_rule_alone, COUNT_OF(violations))
{
	struct run run = run_virtual(violations[_i].cases, violations[_i].keys, 1);
	const struct rule_info *rule;

	assert_exit(run.outcome, 1);
	for (size_t i = 0; (rule = rule_at(i)); i++)
		ck_assert_msg(!strcmp(rule_verdict(&run, rule->name), "fail") ==
				      !strcmp(rule->name, violations[_i].rule),
			      "%s is %s", rule->name, rule_verdict(&run, rule->name));
}

TEST_EACH(a_time_that_only_a_should_or_one_profile_forbids_is_a_warning, 2)
{
	struct run run = _i ? run_virtual("ocp/time-to-ready", "ocp: true, ready_time: 2s", 1)
			    : run_virtual("shutdown/within-rtd3e", "shutdown_time: 1100ms", 1);

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(rule_verdict(&run, _i ? "ocp.time-to-ready" : "shutdown.within-rtd3e"),
			 "warn");
}

TEST(a_drive_without_pla_that_is_slow_to_enter_is_not_failed)
{
	struct run run = run_cases("[pls/*, epf/*, fq/*]", "pla: false, pls_entry_time: 50ms");

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(rule_verdict(&run, "epf.stops-fetching"), "pass");
}

static const char *const legal_variants[] = {
	"epf_port: disabled",
	"pla: false, epf_port: disabled",
	"pls: [epf], block_size: 512",
	"pls: [fq], write_cache: false",
	"pls: []",
	"apst: true",
	"epfvt: 50us, epf_time: 30us, fqvt: 50us, fq_time: 30us",
	"epfvt: 5s, epf_time: 4s, fqvt: 5s, fq_time: 4s",
};

TEST_EACH(a_legal_variant_passes_every_case_that_applies, COUNT_OF(legal_variants))
{
	struct run run = run_cases(POWER_LOSS_CASES, legal_variants[_i]);

	assert_every_case_passes_or_skips(&run);
}

/* The drive's windows outlast the slack, yet it is ready for the next case well within it. */
#define SOON_READY                                                                       \
	"epf_time: 1s, epfvt: 3s, fq_time: 1s, fqvt: 3s, shutdown_time: 2s, rtd3e: 5s, " \
	"media_time: 2s, ready_time: 1ms, event_log: none, "

static const char *const wide_slacks[] = {
	SOON_READY "line_delay: 250ms",
	SOON_READY "line_delay: 250ms, controllers: 2",
	SOON_READY "pls_entry_time: 100ms",
};

TEST_EACH(wide_slack_on_the_lines_spoils_no_case, COUNT_OF(wide_slacks))
{
	struct run run = run_cases("[pls/*, epf/*, fq/*, oob/held-in-reset]", wide_slacks[_i]);

	assert_every_case_passes_or_skips(&run);
	for (size_t i = 0; i < json_object_array_length(json_at(run.results, "/slots/0/cases"));
	     i++) {
		const char *name = json_text_at(run.results, "/slots/0/cases/%zu/name", i);

		/* These aim an action into the vault, and may need another try. */
		if (!strstr(name, "-aborts["))
			ck_assert_msg(
				json_number_at(run.results, "/slots/0/cases/%zu/attempts", i) <= 1,
				"%s", name);
	}
}

static const char *const two_edges[] = {
	"pls: fq, pln: assert, await: pla-released, pln: release, restart",
	"pls: fq, pln: assert, await: pla-released, power: off, wait: 5s, pln: release, power: on",
};

TEST_EACH(an_edge_is_judged_right_after_a_restart_or_a_power_on, COUNT_OF(two_edges))
{
	const char *text = test_keep(
		must_format("steps: [{repeat: {times: 2, steps: [%s]}}]\n", two_edges[_i]));
	struct run run = run_virtual(test_write("case.yaml", text), wide_slacks[0], 1);

	ck_assert_int_eq(rule_checks(&run, "fq.vault-time"), 2);
}

TEST(an_edge_is_judged_after_a_case_that_leaves_nothing_to_reset)
{
	struct run run;

	test_write("case.yaml", "steps: [pls: fq, pln: assert, await: pla-released, disable]\n");
	run = run_virtual(test_write("campaign.yaml", "{cases: [case.yaml], repeat: 2}\n"),
			  SOON_READY "pls_entry_time: 100ms", 1);
	ck_assert_int_eq(rule_checks(&run, "fq.vault-time"), 2);
}

static const struct {
	const char *cases;
	const char *keys;
	const char *rule;
} paces[] = {
	{ "epf/discards-admin", "media_time: 300us", "epf.discards-fetched" },
	{ "epf/discards-io", "io_time: 20ms, media_time: 500ms", "epf.discards-fetched" },
	{ "fq/completes-admin", "media_time: 300us", "fq.completes-fetched" },
	{ "fq/completes-io", "io_time: 20ms, media_time: 500ms", "fq.completes-fetched" },
};

TEST_EACH(a_fetched_command_is_caught_on_a_quick_drive_and_on_a_slow_one, COUNT_OF(paces))
{
	struct run run = run_virtual(paces[_i].cases, paces[_i].keys, 1);

	ck_assert_str_eq(rule_verdict(&run, paces[_i].rule), "pass");
	ck_assert_int_eq(json_number_at(run.results, "/slots/0/cases/0/attempts"), 1);
}

TEST(recovery_after_an_interrupted_epf_is_timed_and_may_exceed_epfrt)
{
	struct run run = run_virtual("epf/interrupted", "", 1);
	struct json_object *times = json_at(run.results, "/slots/0/cases/0/measurements");
	int beyond_epfrt = 0;

	assert_every_case_passes_or_skips(&run);
	ck_assert_int_eq(rule_checks(&run, "epf.recovery-time"), 1);
	for (size_t i = 0; i < json_object_array_length(times); i++)
		beyond_epfrt += strcmp(json_text_at(times, "/%zu/quantity", i), "recovery") == 0 &&
				json_number_at(times, "/%zu/least_ns", i) > 2 * NS_PER_S;
	ck_assert_int_eq(beyond_epfrt, 1);
}

TEST(without_pla_the_cases_run_and_say_what_was_not_seen)
{
	static const char *const assumed[] = { "epf.stops-fetching", "epf.discards-fetched",
					       "epf.discards-oob",   "epf.stays-complete",
					       "epf.recovery-time",  "fq.stops-fetching",
					       "fq.resumes",	     "pls.ignored" };
	static const char *const unseen[] = { "epf.pla-sequence", "epf.vault-time",
					      "fq.pla-sequence", "fq.vault-time" };
	struct run run = run_cases(POWER_LOSS_CASES, "pla: false");

	assert_every_case_passes_or_skips(&run);
	for (size_t i = 0; i < COUNT_OF(assumed); i++) {
		ck_assert_str_eq(rule_verdict(&run, assumed[i]), "pass");
		assert_contains(rule_reason(&run, assumed[i]), "without PLA#");
	}
	for (size_t i = 0; i < COUNT_OF(unseen); i++) {
		ck_assert_str_eq(rule_verdict(&run, unseen[i]), "skip");
		assert_contains(rule_reason(&run, unseen[i]), "no PLA#");
	}
}

TEST(without_pla_and_without_a_vault_time_nothing_passes)
{
	struct run run = run_virtual("epf/commands-after-entry", "pla: false, epfvt: 0s", 1);

	ck_assert_str_eq(rule_verdict(&run, "epf.stops-fetching"), "inconclusive");
	assert_contains(rule_reason(&run, "epf.stops-fetching"), "no vault time");
}

TEST_EACH(several_controllers_are_tested_together, 2)
{
	static const char *const passes[] = {
		"epf/other-controller pass",
		"fq/other-controller pass",
		"smart/one-controller-running pass",
		"shutdown/subsystem[via=nssd,kind=normal] pass",
		"shutdown/subsystem[via=mi,kind=abrupt] pass",
	};
	struct run run = run_cases(POWER_LOSS_CASES,
				   _i ? "controllers: 4, epf_port: disabled" : "controllers: 2");

	assert_every_case_passes_or_skips(&run);
	for (size_t i = 0; i < COUNT_OF(passes); i++)
		assert_contains(case_verdicts(&run, 0), passes[i]);
}

TEST(one_epf_compares_the_variants_of_all_controllers)
{
	struct run run = run_virtual("epf/idle", "controllers: 3", 1);

	ck_assert_int_eq(rule_checks(&run, "epf.one-variant"), 2);
}

TEST_EACH(a_mode_that_is_set_under_pln_may_disable_the_port, 2)
{
	const char *set = _i ? "command: {command: set-feature, id: 0x1b, value: 1}" : "pls: epf";
	const char *steps =
		test_keep(must_format("steps: [reset: perst, enable, pln: assert, %s, wait: 1s, "
				      "reset: perst, power: off, power: on]",
				      set));
	struct run run = run_virtual(test_write("case.yaml", steps),
				     "epf_port: disabled, pln_when_disabled: false", 1);

	ck_assert_str_ne(rule_verdict(&run, "power.comes-back"), "fail");
}

TEST(random_legal_drives_span_the_choices_of_power_loss)
{
	struct random random = { 1 };
	unsigned seen = 0;
	size_t count = 0;

	for (int i = 0; i < 400; i++) {
		struct virtual_settings s;

		virtual_settings_random(&s, &random);
		bool epf = s.pls & VIRTUAL_PLS_EPF;
		bool traits[] = {
			epf && s.epf_port_disabled,
			epf && !s.epf_port_disabled,
			epf && !s.pla,
			epf && s.controllers > 1,
			epf && s.write_cache && !s.pls_flushes,
			epf && s.epfvt_ns && s.epfvt_ns < 100 * NS_PER_US,
			epf && s.epfvt_ns > NS_PER_S,
			epf && !s.epfvt_ns,
			epf && s.ocp,
			s.pls == VIRTUAL_PLS_EPF,
			s.pls == VIRTUAL_PLS_FQ,
			!s.pls && s.revision == VIRTUAL_2_1,
			s.large_blocks,
			!s.large_blocks,
		};

		for (count = 0; count < COUNT_OF(traits); count++)
			seen |= (unsigned)traits[count] << count;
	}
	ck_assert_uint_eq(seen, (1U << count) - 1);
}
