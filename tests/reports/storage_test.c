#include <signal.h>
#include <sys/resource.h>

#include "tests/reports/sketch.h"

static const char *files_in(const char *name)
{
	return run_tool("find", test_path("%s", name), "-type", "f", "!", "-path", "*/cases/*",
			"-printf", "%P ")
		.out;
}

TEST(judging_again_gives_the_same_files_and_the_timelines)
{
	SKETCH_RUN("pfwis", .slot = "a");
	SKETCH_RUN("pe", .slot = "b", .hardware = true);
	WRITE_REPORTS(0);
	ck_assert_int_eq(WRITE_REPORTS(.out = "again").code, 3);
	assert_same_files(test_path("run"), test_path("again"));
}

TEST(a_damaged_timeline_is_bad_input_with_its_line_and_leaves_no_report)
{
	struct written written;

	SKETCH_RUN("ppp", 0);
	assert_exit(run_tool("sed", "-i", "20s/.*/{oops/", test_path("run/bay0/timeline.jsonl")),
		    0);
	written = WRITE_REPORTS(.out = "again");
	ck_assert_int_eq(written.code, 2);
	assert_contains(written.problem, "run/bay0/timeline.jsonl:20: ");
	ck_assert_str_eq(written.terminal, "");
	ck_assert_str_eq(files_in("again"), "");
}

TEST(a_folder_that_is_no_run_is_bad_input)
{
	struct written empty = WRITE_REPORTS(0);
	struct written absent = WRITE_REPORTS(RUNS("absent"));

	ck_assert_int_eq(empty.code, 2);
	assert_contains(empty.problem, "holds no SLOT/timeline.jsonl");
	ck_assert_int_eq(absent.code, 2);
	assert_contains(absent.problem, "absent: No such file");
}

TEST(a_write_that_fails_is_a_rig_error_and_keeps_the_earlier_report)
{
	struct rlimit limit;
	struct written written;
	const char *before;

	SKETCH_RUN("pppppppppf", 0);
	before = report_text(WRITE_REPORTS(0).folder, "report.html");
	signal(SIGXFSZ, SIG_IGN);
	getrlimit(RLIMIT_FSIZE, &limit);
	setrlimit(RLIMIT_FSIZE, &(struct rlimit){ strlen(before) - 1, limit.rlim_max });
	written = WRITE_REPORTS(0);
	setrlimit(RLIMIT_FSIZE, &limit);

	ck_assert_int_eq(written.code, 3);
	assert_contains(written.problem, "report.html: cannot write: File too large");
	assert_contains(written.terminal, "FAIL  case/f");
	ck_assert(strcmp(report_text(written.folder, "report.html"), before) == 0);
	ck_assert(!text_contains(files_in("run"), "partial"));
}

TEST(a_folder_is_claimed_only_if_it_holds_no_run)
{
	struct problem problem;

	ck_assert_int_eq(reports_claim_folder(test_path("new/and/deep"), &problem), 0);
	ck_assert_int_eq(reports_claim_folder(test_path("new/and/deep"), &problem), 0);
	test_write("new/junit.xml", "");
	ck_assert_int_eq(reports_claim_folder(test_path("new"), &problem), 2);
	ck_assert_int_eq(reports_claim_folder(test_path("new/junit.xml"), &problem), 2);
	SKETCH_RUN("p", 0);
	ck_assert_int_eq(reports_claim_folder(test_path("run"), &problem), 2);
	assert_contains(problem.text, "already holds a run's output");
}
