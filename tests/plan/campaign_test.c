#include <sys/stat.h>
#include <unistd.h>

#include "tests/plan/loading.h"

#define WAKES(kind, ish) "ish/wakes-media[kind=" #kind ",ish=" #ish "]"
#define ALL_WAKES           \
	WAKES(normal, true) \
	" " WAKES(normal, false) " " WAKES(abrupt, true) " " WAKES(abrupt, false)

/* The test then works in a folder of its own, with these files. */
static void enter_a_lab(void)
{
	ck_assert_int_eq(mkdir(test_path("l[a]b"), 0700), 0);
	test_write("l[a]b/one.yaml", "name: ours/one\nmatrix: {n: [1, 2]}\nsteps: [load: $n]");
	test_write("l[a]b/other.yaml", "name: ours/other\nsteps: [fru]");
	test_write("l[a]b/night.yml", "cases: [./one.yaml, '.\\other.yaml', o*.yaml]");
	test_write("copy.yaml", "name: shutdown/idle\nsteps: [shutdown: normal]");
	test_write("clash.yaml", "name: shutdown/idle\nsteps: [shutdown: abrupt]");
	test_write("broken.yaml", "steps: [wait: 2]");
	test_write("full", "name: local\nsteps: [fru]");
	ck_assert_int_eq(chdir(test_path(".")), 0);
}

TEST(a_campaign_has_defaults)
{
	const struct campaign *campaign = campaign_from("cases: shutdown/idle");

	ck_assert_str_eq(campaign->name, "f");
	ck_assert_uint_eq(campaign->repeat, 1);
	ck_assert_int_eq(campaign->repeat_for_ns, 0);
	ck_assert_uint_eq(campaign->seed, 1);
	ck_assert(!campaign->stop_on_failure);
	ck_assert_uint_eq(campaign->waiver_count, 0);
}

TEST(a_campaign_gives_its_controls)
{
	const struct campaign *campaign =
		campaign_from("Name: nightly\ncases: [ish/*]\nrepeat: '3'\n"
			      "seed: 0xffffffffffffffff\nstop-on-failure: YES\n");

	ck_assert_str_eq(campaign->name, "nightly");
	ck_assert_uint_eq(campaign->repeat, 3);
	ck_assert_uint_eq(campaign->seed, UINT64_MAX);
	ck_assert(campaign->stop_on_failure);
}

TEST(repeat_with_h_means_hours)
{
	ck_assert_int_eq(campaign_from("cases: ish/*\nrepeat: 10h")->repeat_for_ns,
			 36000 * NS_PER_S);
	ck_assert_uint_eq(campaign_from("cases: ish/*\nrepeat: 0x10")->repeat, 16);
}

TEST(a_waiver_is_made_for_each_pattern_as_the_judge_will_match_it)
{
	const struct campaign *campaign = campaign_from(
		"cases: [ish/*]\n"
		"waivers:\n"
		"- {rule: PEL.OOB-BIT, reason: FW-12}\n"
		"- {rule: ish.not-aborted, reason: x, cases: [ISH/wakes_media, shutdown/*]}\n");

	ck_assert_uint_eq(campaign->waiver_count, 3);
	ck_assert_str_eq(campaign->waivers[0].rule, "pel.oob-bit");
	ck_assert_str_eq(campaign->waivers[0].cases, "*");
	ck_assert_str_eq(campaign->waivers[0].reason, "FW-12");
	ck_assert_str_eq(campaign->waivers[1].cases, "ish/wakes-media");
	ck_assert_str_eq(campaign->waivers[2].cases, "shutdown/*");
}

static const char *const selections[][2] = {
	{ "'*'", ALL_WAKES " shutdown/idle shutdown/loaded" },
	{ "shutdown/loaded, shutdown/*, Shutdown/Loaded", "shutdown/loaded shutdown/idle" },
	{ "'s*d'", "shutdown/loaded" },
	{ "'" WAKES(abrupt, true) "'", WAKES(abrupt, true) },
	{ "'ish/wakes-media [ISH = false, kind=normal]'", WAKES(normal, false) },
	{ "'*[kind=abrupt]'", WAKES(abrupt, true) " " WAKES(abrupt, false) },
	{ "'l[a]b/one.yaml[n=2]', 'l[a]b/../l[a]b/one.yaml'", "ours/one[n=2] ours/one[n=1]" },
	{ "shutdown/idle, copy.yaml", "shutdown/idle" },
};

TEST_EACH(cases_are_selected_in_order_and_once, COUNT_OF(selections))
{
	enter_a_lab();
	ck_assert_str_eq(names_of(cases_from(text_of("cases: [%s]", selections[_i][0]))),
			 selections[_i][1]);
}

static const struct {
	const char *what;
	const char *name;
	const char *cases;
	const char *first_source;
} operands[] = {
	{ "smoke", "smoke", "shutdown/idle", "shutdown/idle" },
	{ "full", "full", ALL_WAKES " shutdown/idle shutdown/loaded", "ish/wakes-media" },
	{ "./full", "local", "local", "./full" },
	{ "shutdown/*", "shutdown/*", "shutdown/idle shutdown/loaded", "shutdown/idle" },
	{ WAKES(normal, true), WAKES(normal, true), WAKES(normal, true), "ish/wakes-media" },
	{ "l[a]b/one.yaml", "ours/one", "ours/one[n=1] ours/one[n=2]", "l[a]b/one.yaml" },
	{ "l[a]b/one.yaml[n=1]", "l[a]b/one.yaml[n=1]", "ours/one[n=1]", "l[a]b/one.yaml" },
	{ "l[a]b/night.yml", "night", "ours/one[n=1] ours/one[n=2] ours/other", "l[a]b/one.yaml" },
};

TEST_EACH(run_takes_a_campaign_a_case_or_a_pattern, COUNT_OF(operands))
{
	struct problem problem = { "" };
	struct campaign *campaign;

	enter_a_lab();
	campaign = campaign_load(operands[_i].what, &problem);
	ck_assert_msg(campaign, "%s", problem.text);
	ck_assert_str_eq(campaign->name, operands[_i].name);
	ck_assert_str_eq(names_of(&campaign->list), operands[_i].cases);
	ck_assert_str_eq(campaign->list.cases[0].source, operands[_i].first_source);
	campaign_free(campaign);
}

static const struct refusal bad_operands[] = {
	{ "smoek", "unknown campaign, case or file \"smoek\"; did you mean \"smoke\"?" },
	{ "none.yaml", "cannot read \"none.yaml\": No such file or directory; check the path" },
	{ "./l[a]b", "./l[a]b: cannot read it: Is a directory" },
	{ "", "unknown campaign, case or file \"\"; see lastgasp list cases" },
};

TEST_EACH(run_says_why_it_finds_nothing, COUNT_OF(bad_operands))
{
	struct problem problem;

	enter_a_lab();
	ck_assert_ptr_null(campaign_load(bad_operands[_i].text, &problem));
	ck_assert_str_eq(problem.text, bad_operands[_i].message);
}

#define WAIVER(keys) "cases: ish/*\nwaivers:\n- {rule: pel.oob-bit, " keys "}"

static const struct refusal mistakes[] = {
	{ "cases: [ish/wake-media]",
	  "f.yaml:1:9: unknown case \"ish/wake-media\"; did you mean \"ish/wakes-media\"?" },
	{ "cases: [shutdwon/*]",
	  "f.yaml:1:9: unknown case \"shutdwon/*\"; did you mean \"shutdown/*\"?" },
	{ "cases: [smoke]",
	  "f.yaml:1:9: \"smoke\" is a campaign, not a case; list cases or patterns, "
	  "such as \"*\"" },
	{ "cases: [campaigns/*]",
	  "f.yaml:1:9: unknown case \"campaigns/*\"; see lastgasp list cases" },
	{ "cases: ish/wakes-media[kind=slow]",
	  "f.yaml:1:8: no case has the parameters \"[kind=slow]\"; write them as in \"" WAKES(
		  normal, true) "\"" },
	{ "cases: [./none.yaml]",
	  "f.yaml:1:9: cannot read \"./none.yaml\": No such file or directory; "
	  "paths are relative to the campaign file" },
	{ "cases: [./*.case]", "f.yaml:1:9: no file matches \"./*.case\"; check the path" },
	{ "cases: [broken.yaml]", "broken.yaml:1:15: \"2\" has no unit; write 2s or 2ms" },
	{ "cases: [shutdown/*, clash.yaml]",
	  "f.yaml:1:21: \"shutdown/idle\" and \"clash.yaml\" are different cases with the name "
	  "\"shutdown/idle\"; rename one" },
	{ "cases: []",
	  "f.yaml:1:8: \"cases\" is empty; write a list of built-in names, patterns or "
	  "paths, such as [shutdown/*]" },
	{ "cases: ish/*\nrepeat: 0",
	  "f.yaml:2:9: \"repeat\" cannot be \"0\"; write a whole number from 1 to 1000000000" },
	{ "cases: ish/*\nrepeat: 2 weeks",
	  "f.yaml:2:9: \"2 weeks\" has an unknown unit; use ns, us, ms, s, min, h or d" },
	{ WAIVER("cases: ish/*"),
	  "f.yaml:3:3: \"waiver\" has no \"reason\"; add why the failure is "
	  "accepted, which the reports show" },
	{ WAIVER("reason: x, cases: ish/wake-media"),
	  "f.yaml:3:41: no case matches \"ish/wake-media\"; did you mean \"ish/wakes-media\"?" },
	{ "slots: []", "f.yaml:1:1: this is a bench, not a campaign; give it after --bench" },
};

TEST_EACH(a_mistake_in_a_campaign_gets_its_place_its_cause_and_the_fix, COUNT_OF(mistakes))
{
	enter_a_lab();
	assert_campaign_refused(mistakes[_i]);
}
