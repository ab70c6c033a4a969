/* Runs the tests linked with it, a Check case for each file. CK_RUN_CASE=FILE picks one. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tests/support/files.h"
#include "tests/support/test.h"

/* Only a hung test should meet it, however loaded the machine is. */
#define TEST_TIMEOUT_S 300

extern const struct test_entry *const __start_test_entries[];
extern const struct test_entry *const __stop_test_entries[];

int main(int argc, char **argv)
{
	Suite *suite = suite_create(argc ? argv[0] : "tests");
	const char *file = "";
	TCase *group = NULL;
	SRunner *runner;
	int failed;

	for (const struct test_entry *const *at = __start_test_entries; at < __stop_test_entries;
	     at++) {
		if (strcmp((*at)->file, file) != 0) {
			file = (*at)->file;
			group = tcase_create(basename(file));
			tcase_set_timeout(group, TEST_TIMEOUT_S);
			suite_add_tcase(suite, group);
		}
		tcase_add_loop_test(group, *(*at)->test, 0, (*at)->rounds);
	}

	temporary_root_create();
	runner = srunner_create(suite);
	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	temporary_root_remove();
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
