/* The assertions of script.h. */
#include "tests/rules/script.h"

static const struct case_result *result_so_far(struct script *s)
{
	pass_time(s, 0);
	return judge_case_so_far(s->judge);
}

struct rule_tally tally_of(struct script *s, const char *rule)
{
	const struct case_result *result = result_so_far(s);

	ck_assert_msg(rule_named(rule), "there is no rule %s", rule);
	for (size_t i = 0; i < result->rule_count; i++)
		if (result->rules[i].rule == rule_named(rule))
			return result->rules[i];
	return (struct rule_tally){ .reason = "" };
}

const struct finding *finding_of(struct script *s, const char *rule)
{
	const struct case_result *result = result_so_far(s);

	for (size_t i = 0; i < result->finding_count; i++)
		if (result->findings[i].rule == rule_named(rule))
			return &result->findings[i];
	return NULL;
}

void expect_no_failure(struct script *s)
{
	const struct case_result *result = result_so_far(s);

	for (size_t i = 0; i < result->finding_count; i++)
		ck_assert_msg(result->findings[i].verdict != VERDICT_FAIL, "%s failed: %s",
			      result->findings[i].rule->name, result->findings[i].message);
	ck_assert_msg(result->verdict != VERDICT_ERROR, "error: %s", result->reason);
	script_free(s);
}

void expect_pass(struct script *s, const char *rule)
{
	const struct finding *finding = finding_of(s, rule);

	ck_assert_msg(!finding, "%s: %s", rule, finding ? finding->message : "");
	ck_assert_msg(tally_of(s, rule).verdict == VERDICT_PASS, "%s made no check", rule);
	expect_no_failure(s);
}

void expect_no_check(struct script *s, const char *rule)
{
	const struct finding *finding = finding_of(s, rule);

	ck_assert_msg(!finding, "%s: %s", rule, finding ? finding->message : "");
	ck_assert_msg(tally_of(s, rule).checks == 0, "%s counted a check", rule);
	expect_no_failure(s);
}

static void expect_finding(struct script *s, const char *rule, const char *kind,
			   enum verdict verdict)
{
	const struct finding *finding = finding_of(s, rule);

	ck_assert_msg(finding, "%s has no finding", rule);
	ck_assert_str_eq(finding->kind, kind);
	ck_assert_str_eq(verdict_name(finding->verdict), verdict_name(verdict));
	ck_assert_msg(finding->evidence_count > 0, "%s gives no evidence", rule);
	script_free(s);
}

void expect_failure(struct script *s, const char *rule, const char *kind)
{
	expect_finding(s, rule, kind, VERDICT_FAIL);
}

void expect_warning(struct script *s, const char *rule, const char *kind)
{
	expect_finding(s, rule, kind, VERDICT_WARN);
}

void expect_skip(struct script *s, const char *rule, const char *words)
{
	const char *reason = judge_why_none_applies(s->judge, rule);

	ck_assert_msg(reason, "%s applies", rule);
	assert_contains(reason, words);
	expect_no_check(s, rule);
}
