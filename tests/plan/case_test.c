#include "harness/plan/limits.h"
#include "tests/plan/loading.h"

TEST(a_case_keeps_its_name_its_purpose_and_its_rules)
{
	const struct test_case *loaded =
		cases_from("name: ../<ours>\n"
			   "about: |\n  Two\n  lines.\n"
			   "covers: [PEL.oob_bit, ish.not-aborted, pel.oob-bit]\n"
			   "steps: [fru]\n")
			->cases;

	ck_assert_str_eq(loaded->name, "../<ours>");
	ck_assert_str_eq(loaded->about, "Two lines.");
	ck_assert_str_eq(loaded->covers, "pel.oob-bit ish.not-aborted");
	ck_assert_str_eq(loaded->source, "f.yaml");
}

TEST(a_case_without_a_name_takes_that_of_its_file)
{
	ck_assert_str_eq(names_of(cases_from("steps: [fru]")), "f");
}

TEST(a_matrix_gives_each_combination_in_its_own_order)
{
	const struct case_list *list = cases_from("name: c\n"
						  "matrix: {share: [10%, 90%], pin: [pln, perst]}\n"
						  "steps:\n"
						  "- wait: $share of vault-time\n"
						  "- $pin: assert\n");

	ck_assert_str_eq(names_of(list), "c[share=10%,pin=pln] c[share=10%,pin=perst] "
					 "c[share=90%,pin=pln] c[share=90%,pin=perst]");
	ck_assert_int_eq(list->cases[1].steps[0].wait.percent, 10);
	ck_assert_int_eq(list->cases[1].steps[1].kind, STEP_PERST);
	ck_assert_int_eq(list->cases[2].steps[0].wait.percent, 90);
	ck_assert_int_eq(list->cases[2].steps[1].kind, STEP_PLN);
}

TEST(the_letter_case_of_a_parameter_does_not_rename_a_case)
{
	ck_assert_str_eq(
		names_of(cases_from("name: c\n"
				    "matrix: {Kind: [Normal, ABRUPT], id: 1Dh}\n"
				    "steps: [shutdown: $kind, oob: {command: log, id: $id}]\n")),
		"c[kind=normal,id=1Dh] c[kind=abrupt,id=1Dh]");
}

TEST(a_parameter_may_be_part_of_a_word_or_of_a_rule)
{
	const struct test_case *loaded = cases_from("matrix: {a: vault, a-b: 3, group: pel}\n"
						    "covers: [$group.oob-bit]\n"
						    "steps:\n"
						    "- wait: $a-time + ${A_B}ms\n"
						    "- load: $a-b\n")
						 ->cases;

	ck_assert_str_eq(loaded->covers, "pel.oob-bit");
	ck_assert_str_eq(step_text(&loaded->steps[0]).text, "wait: vault-time + 3ms");
	ck_assert_str_eq(step_text(&loaded->steps[1]).text, "load: 3");
}

TEST(a_block_counts_every_step_inside_it)
{
	const struct test_case *loaded =
		cases_from("x-cycle: &cycle [power: off, power: on]\n"
			   "steps:\n"
			   "- repeat: {times: 8, steps: [fru, each-power-state: *cycle]}\n"
			   "- *cycle\n")
			->cases;

	ck_assert_uint_eq(loaded->step_count, 7);
	ck_assert_uint_eq(loaded->steps[0].block.times, 8);
	ck_assert_uint_eq(loaded->steps[0].block.body, 4);
	ck_assert_uint_eq(loaded->steps[2].block.body, 2);
	ck_assert_str_eq(step_text(&loaded->steps[0]).text, "repeat: {times: 8}");
	ck_assert_str_eq(step_text(&loaded->steps[6]).text, "power: on");
}

static const struct refusal mistakes[] = {
	{ "name: a", "f.yaml:1:1: the case has no \"steps\"; add the list of what the case does" },
	{ "steps:\n  fru:\n",
	  "f.yaml:2:3: steps must be a list; put a dash and a space before each" },
	{ "covers: [pel.oob-bti]\nsteps: [fru]",
	  "f.yaml:1:10: unknown rule \"pel.oob-bti\"; did you mean \"pel.oob-bit\"?" },
	{ "covers: [everything]\nsteps: [fru]",
	  "f.yaml:1:10: unknown rule \"everything\"; see lastgasp list rules" },
	{ "matrix: {kind: [normal]}\nsteps: [shutdown: $knid]",
	  "f.yaml:2:19: unknown parameter \"knid\"; did you mean \"kind\"?" },
	{ "steps: [shutdown: $kind]",
	  "f.yaml:1:19: unknown parameter \"kind\"; list its values under \"matrix\"" },
	{ "matrix: {kind: [normal]}\nsteps: [fru]",
	  "f.yaml:1:10: no step uses the parameter \"kind\"; write $kind in one, or remove it" },
	{ "matrix: {kind: []}\nsteps: [fru]",
	  "f.yaml:1:10: the parameter \"kind\" has no values; list at least one" },
	{ "matrix: {n: [1, 2, 1]}\nsteps: [load: $n]",
	  "f.yaml:1:20: \"1\" is listed twice; keep one of them" },
	{ "matrix: {t: [1s, 2]}\nsteps: [wait: $t]",
	  "f.yaml:2:15: \"2\" has no unit; write 2s or 2ms (with [t=2])" },
	{ "cases: [a]",
	  "f.yaml:1:1: this is a campaign, not a case; name a file that has \"steps\"" },
};

TEST_EACH(a_mistake_in_a_case_gets_its_place_its_cause_and_the_fix, COUNT_OF(mistakes))
{
	assert_case_refused(mistakes[_i]);
}

static const char *square_matrix(int side, const char *more_steps)
{
	const char *values = repeated("%d, ", side);

	return text_of("matrix:\n a: [%s]\n b: [%s]\nsteps: [wait: $a s, wait: $b s, %s]", values,
		       values, more_steps);
}

TEST(a_matrix_may_reach_its_limit_but_not_pass_it)
{
	ck_assert_uint_eq(cases_from(square_matrix(64, ""))->count, PLAN_MAX_COMBINATIONS);
	assert_case_refused((struct refusal){
		square_matrix(65, ""),
		"f.yaml:3:2: the matrix is over the limit of 4096 combinations; split the case" });
	assert_case_refused((struct refusal){ square_matrix(64, repeated("fru, ", 200)),
					      "f.yaml:2:2: the matrix expands the file past the "
					      "limit of 1000000 values; split the case" });
}

TEST(steps_blocks_and_names_are_bounded)
{
	assert_case_refused((struct refusal){
		text_of("steps:\n%s", repeated("- fru\n", PLAN_MAX_CASE_STEPS + 1)),
		"f.yaml:10002:3: the case is over the limit of 10000 steps; use repeat, or split "
		"it" });
	assert_case_refused((struct refusal){
		text_of("steps: [\n%s fru%s]", repeated(" each-power-state: [\n", 9),
			repeated("]", 9)),
		"f.yaml:10:2: blocks are nested deeper than the limit of 8; flatten them" });
	assert_case_refused((struct refusal){
		text_of("name: %s\nmatrix: {n: 1}\nsteps: [load: $n]", repeated("a", 198)),
		"f.yaml:1:7: with its parameters the name is over the limit of 200 bytes; shorten "
		"it" });
}

TEST(a_refused_file_leaves_the_list_as_it_was)
{
	const char *bad = test_write("bad.yaml", "matrix: {t: [1s, 2]}\nsteps: [wait: $t]");
	struct case_list list = { 0 };
	struct problem problem;

	ck_assert_int_eq(case_list_load_built_in(&list, &problem), 0);
	ck_assert_int_eq(case_list_load(&list, bad, &problem), -1);
	ck_assert_uint_eq(list.count, 6);
	ck_assert_str_eq(list.cases[5].source, "shutdown/loaded");
	case_list_clear(&list);
}
