/* A reader of any report can tell how far to trust its times. */
#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"
#include "tests/support/files.h"
#include "tests/support/report_checks.h"
#include "tests/support/test.h"

TEST(every_report_gives_the_achieved_sampling_gap)
{
	static const char *const files[] = { "out/junit.xml", "out/report.html", "out/ocp.jsonl" };
	const char *bench =
		test_write("bench.yaml", "slots: [{name: a, virtual: {sample_gap: 700us}}]\n");
	struct outcome run = lastgasp("run", "smoke", "--bench", bench, "--out", test_path("out"));
	int64_t worst_ns =
		json_number_at(report_results(test_path("out")), "/slots/0/sampling/worst_ns");
	const char *worst = test_keep(must_format("worst %s", duration_text(worst_ns).text));

	assert_exit(run, 0);
	ck_assert_int_ge(worst_ns, 700000);
	assert_contains(run.out, worst);
	for (size_t i = 0; i < COUNT_OF(files); i++)
		assert_contains(test_read(test_path("%s", files[i]), NULL), worst);
}
