#include "harness/util/memory.h"
#include "tests/reports/sketch.h"

static const char *const texts[] = { "results.json", "junit.xml", "report.html", "ocp.jsonl" };

TEST(results_have_the_keys_of_the_contract_and_the_evidence)
{
	struct json_object *root;
	struct json_object *slot;

	SKETCH_RUN("pfwis", .waived = "shutdown.within-rtd3e");
	root = report_results(WRITE_REPORTS(0).folder);
	slot = json_at(root, "/slots/0");
	ck_assert_int_eq(json_number_at(root, "/format"), 1);
	ck_assert_str_eq(json_text_at(slot, "/name"), "bay0");
	ck_assert_str_eq(json_text_at(slot, "/simulated"), "true");
	ck_assert_int_eq(json_number_at(slot, "/power_cycles"), 0);
	ck_assert_str_eq(json_text_at(slot, "/rules/shutdown.status-order/verdict"), "fail");
	ck_assert_int_ge(json_number_at(slot, "/rules/shutdown.status-order/checks"), 3);
	ck_assert_str_eq(json_text_at(slot, "/drive/firmware"), "F1");
	ck_assert_int_eq(json_number_at(slot, "/bench/slack/relay_ns"), 50 * NS_PER_MS);
	ck_assert_int_eq(json_number_at(slot, "/sampling/worst_ns"), 45000);
	ck_assert_str_eq(json_text_at(slot, "/waivers/0/reason"), "known bug 12");
	ck_assert_int_eq(json_number_at(slot, "/measurements/shutdown/over_limit"), 1);
	ck_assert_int_eq(json_object_array_length(json_at(slot, "/table")), 12);

	ck_assert_str_eq(json_text_at(slot, "/cases/0/name"), "case/p");
	ck_assert_str_eq(json_text_at(slot, "/cases/0/verdict"), "pass");
	ck_assert_int_eq(json_number_at(slot, "/cases/0/measurements/0/least_ns"), 40030000);
	ck_assert_int_eq(json_number_at(slot, "/cases/0/measurements/0/most_ns"), 40050000);
	ck_assert_str_eq(json_text_at(slot, "/cases/1/findings/0/rule"), "shutdown.status-order");
	ck_assert_str_eq(json_text_at(slot, "/cases/2/verdict"), "warn");
	ck_assert_str_eq(json_text_at(slot, "/cases/2/findings/0/waiver"), "known bug 12");
	ck_assert_str_eq(json_text_at(slot, "/cases/3/verdict"), "inconclusive");
	ck_assert_str_eq(json_text_at(slot, "/cases/4/reason"), "the bench has no relay");
}

TEST(junit_and_ocp_are_valid_with_every_verdict_in_several_slots_and_rounds)
{
	for (int i = 0; i < 2; i++) {
		struct sketch sketch = SKETCH(.slot = i ? "a" : "b", .hardware = i);

		sketch_cases(&sketch, "ppfwis");
		sketch.round = 2;
		sketch_cases(&sketch, "pfe");
		sketch_end(&sketch, RUN_RIG_ERROR, 0);
	}
	ck_assert_int_eq(WRITE_REPORTS(0).code, 3);
	assert_junit_valid(test_path("run"));
	ck_assert_int_eq(junit_count(test_path("run"), "//testcase"), 18);
	assert_ocp_valid(test_path("run"));
}

TEST(junit_blames_the_drive_with_failure_and_the_rig_with_error)
{
	const char *folder;

	SKETCH_RUN("fwise", 0);
	folder = WRITE_REPORTS(0).folder;
	ck_assert_str_eq(junit_value(folder, "//*[@name='case/f']/failure/@type"),
			 "shutdown.status-order");
	assert_contains(junit_value(folder, "//failure"),
			"Repeat it: lastgasp run case/f --bench lab.yaml --seed 7\n");
	assert_contains(
		junit_value(folder, "//failure"),
		json_text_at(report_results(folder), "/slots/0/cases/0/findings/0/message"));
	assert_contains(junit_value(folder, "//*[@name='case/w']/system-out"),
			"WARN  shutdown.within-rtd3e");
	assert_contains(junit_value(folder, "//*[@name='case/i']/skipped/@message"),
			"inconclusive");
	assert_contains(junit_value(folder, "//*[@name='case/s']/skipped/@message"), "no relay");
	assert_contains(junit_value(folder, "//*[@name='case/e']/error"), "the relay is stuck");
}

TEST(a_waived_failure_shows_its_reason_and_is_no_pass)
{
	struct written written;

	SKETCH_RUN("f", .waived = "shutdown.status-order");
	written = WRITE_REPORTS(0);
	assert_contains(junit_value(written.folder, "//skipped/@message"), "known bug 12");
	assert_contains(written.terminal, "Waived: known bug 12");
	for (size_t i = 0; i < COUNT_OF(texts); i++)
		assert_contains(report_text(written.folder, texts[i]), "known bug 12");
}

TEST_EACH(every_report_says_what_was_simulated_and_how_exact_it_is, 2)
{
	struct written written;

	SKETCH_RUN("p", .hardware = _i);
	written = WRITE_REPORTS(0);
	for (size_t i = 1; i <= COUNT_OF(texts); i++) {
		const char *text = i < COUNT_OF(texts) ? report_text(written.folder, texts[i])
						       : written.terminal;

		ck_assert_int_eq(text_contains(text, "(simulated)") ||
					 text_contains(text, "simulated NVMe drive"),
				 !_i);
		assert_contains(text, "relay 50 ms");
		assert_contains(text, "worst 45 ");
	}
}

TEST(ocp_measurements_carry_the_limit_as_a_validator)
{
	SKETCH_RUN("p", .hardware = true);
	WRITE_REPORTS(0);
	assert_contains(report_text(test_path("run"), "ocp.jsonl"),
			"\"name\":\"shutdown_time\",\"value\":40.030000,\"unit\":\"ms\","
			"\"hardwareInfoId\":\"bay0\",\"metadata\":{\"at_most\":40.050000},"
			"\"validators\":[{\"name\":\"RTD3E\",\"type\":\"LESS_THAN_OR_EQUAL\","
			"\"value\":100.000000}]");
	assert_contains(report_text(test_path("run"), "ocp.jsonl"),
			"\"2023-11-14T22:13:20.000000Z\"");
}

TEST(the_page_puts_findings_first_and_says_what_was_not_tested)
{
	const char *page;

	SKETCH_RUN("pswif", 0);
	page = report_text(WRITE_REPORTS(0).folder, "report.html");
	assert_contains(page, "class=\"pin\"");
	assert_contains(page, "the bench has no relay");
	ck_assert(strstr(page, "case/f") < strstr(page, "case/w"));
	ck_assert(strstr(page, "case/w") < strstr(page, "id=\"table\""));
	ck_assert(strstr(page, "case/p") > strstr(page, "id=\"table\""));
}

#define HOSTILE "../../<script>x</script>&\"' $end $(id) `id` %s%n ]]> --> \\ µ"

static const char *write_hostile_run(void)
{
	struct sketch sketch =
		SKETCH(.model = "<b>\033[2J\xff\xc0\n\"&$end", .serial = "../../s",
		       .firmware = "</td>\a", .text = HOSTILE, .waived = "shutdown.within-rtd3e");
	char *long_name = test_keep(must_alloc(3001, 1));

	for (int i = 0; i < 3000; i += 2)
		memcpy(long_name + i, "µ", 3);
	for (int i = 0; i < 4; i++) {
		sketch_begin_case(&sketch, i == 3 ? long_name : i == 2 ? "/\033\xfe" : HOSTILE);
		sketch_shutdown(&sketch, 2 * SKETCH_RTD3E_MS, i ? 3 : 2);
		sketch_end_case(&sketch, CASE_RAN, HOSTILE);
	}
	sketch_end(&sketch, RUN_FINISHED, 0);
	return WRITE_REPORTS(0).terminal;
}

TEST(hostile_text_stays_text_in_every_format)
{
	const char *terminal = write_hostile_run();
	const char *folder = test_path("run");
	const char *model = "<b>\\x1b[2J\\xff\\xc0\\x0a\"&$end";
	const char *page = report_text(folder, "report.html");

	ck_assert_str_eq(json_text_at(report_results(folder), "/slots/0/drive/model"), model);
	ck_assert_str_eq(json_text_at(report_results(folder), "/slots/0/cases/0/name"), HOSTILE);
	ck_assert_str_eq(junit_value(folder, "//testcase/@name"), HOSTILE);
	ck_assert_str_eq(junit_value(folder, "//*[@name='model']/@value"), model);
	assert_junit_valid(folder);
	assert_ocp_valid(folder);
	ck_assert_int_eq(assert_waveforms_readable(folder), 4);
	assert_contains(page, "&#60;script&#62;x&#60;/script&#62;&#38;&#34;&#39; $end");
	ck_assert(!strstr(page, "<script") && !strstr(page, "<b>\\x1b") && !strstr(page, "</td>"));
	assert_contains(terminal, model);
	ck_assert(!strpbrk(terminal, "\033\a\xff\xfe") && !strpbrk(page, "\033\a\xff\xfe"));
	assert_exit(run_tool("iconv", "-f", "UTF-8", "-t", "UTF-16", test_path("run/report.html"),
			     test_path("run/results.json"), test_path("terminal")),
		    0);
}

TEST(hostile_text_steers_no_path_and_no_shell)
{
	const char *command;

	write_hostile_run();
	ck_assert_str_eq(run_tool("find", test_path("."), "-name", "*.vcd", "!", "-regex",
				  ".*/run/bay0/cases/[0-9][-A-Za-z0-9]*\\.vcd")
				 .out,
			 "");
	command = json_text_at(report_results(test_path("run")), "/slots/0/cases/1/repeat");
	command = test_keep(must_format("lastgasp() { printf '%%s|' \"$@\"; }; %s", command));
	ck_assert_str_eq(run_tool("sh", "-c", command).out,
			 "run|" HOSTILE "|--bench|" HOSTILE "|--seed|7|");
}
