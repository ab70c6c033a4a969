/* The files that the project ships, read from the checkout. */
#include <glob.h>

#include "tests/plan/loading.h"

static void check_case_file(const char *path)
{
	const char *name = path + strlen("cases/");
	struct case_list list = { 0 };
	struct problem problem = { "" };

	ck_assert_msg(case_list_load(&list, path, &problem) == 0, "%s", problem.text);
	ck_assert_str_eq(
		text_of("%.*s.yaml", (int)strcspn(list.cases->name, "["), list.cases->name), name);
	case_list_clear(&list);
}

TEST(each_built_in_case_loads_and_is_named_after_its_file)
{
	glob_t found;

	ck_assert_int_eq(glob("cases/*/*.yaml", 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		if (!text_contains(found.gl_pathv[i], "/campaigns/"))
			check_case_file(found.gl_pathv[i]);
	}
	globfree(&found);
}

TEST(each_example_bench_loads)
{
	glob_t found;

	ck_assert_int_eq(glob("fixtures/benches/*.yaml", 0, NULL, &found), 0);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct problem problem = { "" };
		struct bench *bench = bench_load(found.gl_pathv[i], &problem);

		ck_assert_msg(bench, "%s", problem.text);
		bench_free(bench);
	}
	globfree(&found);
}
