#include "tests/reports/sketch.h"

static int occurrences(const char *text, const char *part)
{
	int count = 0;

	for (; (text = strstr(text, part)); text++)
		count++;
	return count;
}

/* How many microseconds a wire is high for, as sigrok reads the file. */
static int high_for_us(const char *wire)
{
	struct outcome bits = run_tool("sigrok-cli", "-I", "vcd", "-i",
				       test_path("run/bay0/cases/0001-traced.vcd"), "-C", wire,
				       "-O", "bits:width=1000000");
	const char *samples = strrchr(bits.out, ':');
	int count = 0;

	assert_exit(bits, 0);
	for (; *samples; samples++)
		count += *samples == '1';
	return count;
}

static void write_traced_case(void)
{
	struct sketch sketch = SKETCH(0);

	sketch_begin_case(&sketch, "traced");
	sketch_put(&sketch, 1,
		   (struct event){ EVENT_OOB_REQUEST, .oob_request = { .id = 1,
								       .type = OOB_ADMIN,
								       .slot = 1,
								       .opcode = 2,
								       .flags = OOB_FLAG_ISH,
								       .word0 = 3 } });
	sketch_put(&sketch, 8, (struct event){ EVENT_OOB_SENT, .oob_sent = { 1, true } });
	sketch_put(&sketch, 2,
		   (struct event){ EVENT_OOB_RESPONSE,
				   .oob_response = { .id = 1, .kind = OOB_MORE_PROCESSING } });
	sketch_put(
		&sketch, 10,
		(struct event){ EVENT_OOB_RESPONSE, .oob_response = { .id = 1, .status = 0x24 } });
	sketch_shutdown(&sketch, 40, 2);
	sketch_end_case(&sketch, CASE_RAN, "");
	sketch_end(&sketch, RUN_FINISHED, 0);
	ck_assert_str_eq(WRITE_REPORTS(0).problem, "");
}

TEST(sigrok_reads_the_times_of_the_timeline_from_a_vcd)
{
	write_traced_case();
	ck_assert_int_eq(high_for_us("CSTS_SHST_0"), 40020);
	ck_assert_int_eq(high_for_us("CSTS_SHST_1"), 2040);
	ck_assert_int_eq(high_for_us("oob_ish"), 20070);
	ck_assert_int_eq(high_for_us("oob_slot1"), 20070);
	ck_assert_int_eq(high_for_us("oob_slot0"), 0);
}

TEST(a_waveform_labels_commands_and_cuts_quiet_stretches_short)
{
	const char *page;

	write_traced_case();
	page = report_text(test_path("run"), "report.html");
	assert_contains(page, ">Log 03h ISH=1: 24h</text>");
	assert_contains(page, ">01b</text>");
	assert_contains(page, ">40.01 ms</text>");
	assert_contains(page, ">PLN#</text>");
}

TEST(a_long_case_shows_the_part_with_the_finding_and_says_so)
{
	struct sketch sketch = SKETCH(0);
	const char *page;

	sketch_begin_case(&sketch, "long");
	for (int i = 0; i < 400; i++)
		sketch_shutdown(&sketch, 40, i == 300 ? 3 : 2);
	sketch_end_case(&sketch, CASE_RAN, "");
	sketch_end(&sketch, RUN_FINISHED, 0);
	page = report_text(WRITE_REPORTS(0).folder, "report.html");
	ck_assert_int_eq(occurrences(page, "class=\"bus b3\""), 1);
	ck_assert_int_lt(occurrences(page, "class=\"bus b2\""), 20);
	assert_contains(page, "class=\"pin\"");
	assert_contains(page, "of a case that took");
}

TEST(a_finding_from_before_the_first_case_is_drawn_too)
{
	struct sketch sketch = SKETCH(0);
	const char *page;

	sketch_shutdown(&sketch, 40, 3);
	sketch_cases(&sketch, "p");
	sketch_end(&sketch, RUN_FINISHED, 0);
	page = report_text(WRITE_REPORTS(0).folder, "report.html");
	assert_contains(page, "class=\"bus b3\"");
	assert_contains(page, "class=\"pin\"");
}

TEST(packets_are_captured_in_cooked_frames_at_their_wall_time)
{
	static const uint8_t packet[] = { 0x01, 0x09, 0x08, 0xc8, 0x84 };
	static const uint8_t cooked[] = { 0, 4, 0x01, 0x22, [14] = 0x00, 0xfa };
	struct sketch sketch = SKETCH(.hardware = true);
	const uint8_t *file;
	size_t length;

	sketch_put(&sketch, 2000,
		   (struct event){ EVENT_PACKET, .packet = { false, { packet, sizeof(packet) } } });
	sketch_end(&sketch, RUN_FINISHED, 0);
	WRITE_REPORTS(0);
	file = (const uint8_t *)test_read(test_path("run/bay0/mctp.pcap"), &length);
	ck_assert_uint_eq(length, 24 + 16 + sizeof(cooked) + sizeof(packet));
	ck_assert_uint_eq(get_le32(file + 20), 113);
	ck_assert_uint_eq(get_le32(file + 24), 1700000002);
	ck_assert_mem_eq(file + 40, cooked, sizeof(cooked));
	ck_assert_mem_eq(file + 56, packet, sizeof(packet));
}

TEST(raw_pages_are_kept_beside_their_own_failure_only)
{
	struct sketch sketch = SKETCH(0);
	size_t length;

	sketch_begin_case(&sketch, "paged");
	sketch_shutdown(&sketch, 40, 3);
	sketch_put(&sketch, 0,
		   (struct event){ EVENT_PAGE,
				   .page = { PAGE_SMART, { (const uint8_t *)"raw", 3 } } });
	sketch_end_case(&sketch, CASE_RAN, "");
	sketch_cases(&sketch, "fp");
	sketch_end(&sketch, RUN_FINISHED, 0);
	WRITE_REPORTS(0);
	ck_assert_str_eq(test_read(test_path("run/bay0/cases/0001-paged.smart.bin"), NULL), "raw");
	test_read(test_path("run/bay0/cases/0002-case-f.identify.bin"), &length);
	ck_assert_uint_eq(length, 4096);
	ck_assert(!test_exists(test_path("run/bay0/cases/0002-case-f.smart.bin")));
	ck_assert(!test_exists(test_path("run/bay0/cases/0003-case-p.identify.bin")));
}
