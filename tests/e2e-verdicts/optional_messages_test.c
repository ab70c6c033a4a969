/* Asynchronous Event Messages and PCIe Commands through the whole program. */
#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/labelled.h"
#include "tests/support/test.h"

#define AEM_LINE "\"event\":\"aem\""

static const struct {
	const char *keys;
	const char *aem;
	const char *pcie;
} drives[] = {
	{ "controllers: 4, pcie_commands: always", "pass", "pass" },
	{ "aem: polled, controllers: 2", "pass", "pass" },
	{ "aem: polled, shutdown_time: 4s, rtd3e: 9s", "pass", "pass" },
	{ "deaf_time: 3ms, deaf_response: drop", "pass", "pass" },
	{ "aem: none, pcie_commands: none", "skip", "skip" },
	{ "revision: '2.0'", "skip", "pass" },
};

TEST_EACH(a_legal_endpoint_passes_or_skips, COUNT_OF(drives))
{
	struct run run =
		run_virtual(test_write("both.yaml", "cases: [oob/*-aem, oob/pcie-*, oob/vpd]"),
			    drives[_i].keys, 1);

	assert_exit(run.outcome, 0);
	ck_assert_str_eq(rule_verdict(&run, "oob.shutdown-aem"), drives[_i].aem);
	ck_assert_str_eq(rule_verdict(&run, "oob.pcie-inaccessible"), drives[_i].pcie);
	ck_assert_int_eq(count_occurrences(case_verdicts(&run, 0), " inconclusive"), 0);
}

static const char *const endings[] = {
	"",
	", shutdown: normal",
	", aux-power: off",
	", oob: pause",
	", pls: fq, pln: assert",
	", shutdown: normal, await: shutdown-complete, reset: controller",
};

TEST_EACH(no_aem_arrives_in_a_later_case, COUNT_OF(endings))
{
	struct run run;
	const char *later;

	test_write("a.yaml", test_keep(must_format("steps: [aem: on%s]", endings[_i])));
	test_write("b.yaml", "{name: later, steps: [shutdown: normal, wait: 3s, restart]}");
	run = run_virtual(test_write("both.yaml", "cases: [./a.yaml, ./b.yaml]"), "", 1);
	later = strstr(timeline_text(&run), "\"name\":\"later\"");

	assert_exit(run.outcome, 0);
	ck_assert_int_eq(count_occurrences(later, AEM_LINE), 0);
	ck_assert_int_eq(count_occurrences(timeline_text(&run), AEM_LINE) > 0,
			 strstr(endings[_i], "shutdown") != NULL);
}

TEST(an_aem_that_crosses_a_long_response_disturbs_neither)
{
	struct run run = run_virtual(
		test_write("case.yaml",
			   "{covers: [oob.shutdown-aem], steps: [aem: on, "
			   "oob: {command: identify, bytes: 4096, wait: false, as: page}, "
			   "shutdown: normal, await: shutdown-complete]}"),
		"controllers: 2", 1);

	ck_assert_str_eq(case_verdicts(&run, 0), "case pass\n");
	ck_assert_uint_eq(strlen(labelled_data(&run, "page")), 8192);
}

TEST_EACH(a_feature_that_returns_data_is_read_with_its_length, 2)
{
	static const char *const steps[] = {
		"steps: [oob: {command: get-feature, id: 0x0c, as: table}]",
		"steps: [oob: {opcode: 0x0a, cdw10: 0x0c, as: table}]",
	};
	struct run run = run_virtual(test_write("case.yaml", steps[_i]), "apst: true", 1);

	ck_assert_int_eq(labelled_status(&run, "table"), 0);
	ck_assert_uint_eq(strlen(labelled_data(&run, "table")), 512);
}

TEST(the_start_of_a_shutdown_may_be_reported_though_no_read_of_csts_met_it)
{
	const char *steps = "steps: [disable, aem: on, shutdown: normal, enable]\n";

	assert_exit(run_virtual(test_write("case.yaml", steps), "sample_gap: 98us", 1).outcome, 0);
}
