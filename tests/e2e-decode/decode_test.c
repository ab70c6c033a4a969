#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/synthetic_log.h"
#include "tests/support/test.h"

#define REAL_DRIVE "drives/wd-wds250g2b0c/"

static struct json_object *decoded(const char *kind, const char *path)
{
	struct outcome outcome = lastgasp("decode", kind, path, "--json");

	assert_exit(outcome, 0);
	return parse_json(outcome.out);
}

TEST(the_real_drives_identify_page_gives_the_expected_values)
{
	const char *path = shared_data(REAL_DRIVE "id-ctrl.bin");
	struct json_object *json;
	const char *text;

	if (!path)
		return;
	json = decoded("identify", path);
	ck_assert_str_eq(json_text_at(json, "/model"), "WDC WDS250G2B0C-00PXH0");
	ck_assert_str_eq(json_text_at(json, "/firmware"), "211070WD");
	ck_assert_str_eq(json_text_at(json, "/version"), "1.4.0");
	ck_assert_int_eq(json_number_at(json, "/vendor_id"), 0x15b7);
	ck_assert_int_eq(json_number_at(json, "/controller_id"), 1);
	ck_assert_int_eq(json_number_at(json, "/mdts"), 7);
	ck_assert_int_eq(json_number_at(json, "/rtd3e_us"), 1000000);
	ck_assert_int_eq(json_number_at(json, "/rtd3r_us"), 500000);
	ck_assert_int_eq(json_number_at(json, "/event_log_max_bytes"), 65536);
	ck_assert_str_eq(json_text_at(json, "/has_event_log"), "true");
	ck_assert_str_eq(json_text_at(json, "/write_cache"), "true");

	text = lastgasp("decode", "identify", path).out;
	assert_contains(text, "RTD3 entry latency        1 s\n");
	assert_contains(text, "PCI vendor                15B7h\n");
}

TEST(the_real_drives_smart_page_gives_the_expected_values)
{
	const char *path = shared_data(REAL_DRIVE "smart.bin");
	struct json_object *json;

	if (!path)
		return;
	json = decoded("smart", path);
	ck_assert_str_eq(json_text_at(json, "/power_cycles"), "146");
	ck_assert_str_eq(json_text_at(json, "/unsafe_shutdowns"), "22");
	ck_assert_str_eq(json_text_at(json, "/power_on_hours"), "1733");
}

TEST(counters_of_128_bits_are_decimal_strings)
{
	uint8_t page[512] = { 0 };

	memset(page + 144, 0xff, 16);
	assert_contains(
		lastgasp("decode", "smart", test_write_bytes("smart", page, 512), "--json").out,
		"\"unsafe_shutdowns\":\"340282366920938463463374607431768211455\"");
}

TEST(a_drives_text_stays_text)
{
	uint8_t page[4096] = { [24] = '"', 0x1b, '[', 0xff, '<' };
	const char *path = test_write_bytes("identify", page, sizeof(page));

	ck_assert_str_eq(json_text_at(decoded("identify", path), "/model"), "\"\\x1b[\\xff<");
	assert_contains(lastgasp("decode", "identify", path).out, "\"\\x1b[\\xff<\n");
}

/* nvme-cli saves as many bytes as it was asked for, and those after the log are undefined. */
TEST_EACH(an_event_log_gives_its_unsafe_shutdowns_whatever_follows_it, 2)
{
	struct synthetic_log *log = synthetic_log_new();
	const char *path;
	const char *text;

	synthetic_log_add_unsafe(log, 2, 7, 1);
	synthetic_log_add_filler(log, 0);
	synthetic_log_add_unsafe(log, 2, 6, 0);
	synthetic_log_add_unsafe(log, 1, 5, 0);
	memset(log->data + log->length, 0xa5, 4096);
	path = test_write_bytes("log", log->data, _i ? 4096 : log->length);

	ck_assert_int_eq(json_number_at(decoded("event-log", path), "/event_count"), 4);
	assert_contains(lastgasp("decode", "event-log", path, "--json").out,
			"\"unsafe_shutdowns\":[{\"count\":\"7\",\"out_of_band\":true},"
			"{\"count\":\"6\",\"out_of_band\":false},"
			"{\"count\":\"5\",\"out_of_band\":null}]");
	text = lastgasp("decode", "event-log", path).out;
	assert_contains(text, "number 7: an out-of-band command had woken the media");
	assert_contains(text, "number 5: cause not recorded");
}

static const struct {
	const char *kind;
	size_t length;
	const char *message;
} bad_lengths[] = {
	{ "identify", 0, "byte 0: the page is cut off" },
	{ "identify", 4095, "byte 4095: the page is cut off" },
	{ "smart", 100, "byte 100: the page is cut off" },
	{ "smart", 4096, "byte 512: the SMART log ends here" },
	{ "event-log", 511, "byte 511: the log is cut off" },
	{ "event-log", 550, "byte 550: the log is cut off" },
};

TEST_EACH(a_page_of_the_wrong_length_gives_the_offset_and_no_values, COUNT_OF(bad_lengths))
{
	struct synthetic_log *log = synthetic_log_new();
	struct outcome outcome;

	synthetic_log_add_unsafe(log, 2, 1, 0);
	outcome = lastgasp("decode", bad_lengths[_i].kind,
			   test_write_bytes("page", log->data, bad_lengths[_i].length), "--json");
	assert_exit(outcome, 2);
	assert_contains(outcome.err, bad_lengths[_i].message);
	ck_assert_str_eq(outcome.out, "");
}

TEST(a_wrong_page_name_or_path_is_bad_input)
{
	struct outcome unknown = lastgasp("decode", "smrt", test_write("page", ""));
	struct outcome missing = lastgasp("decode", "smart", test_path("absent"));
	struct outcome folder = lastgasp("decode", "smart", test_path("."));

	assert_exit(unknown, 2);
	assert_contains(unknown.err, "write identify, smart or event-log");
	assert_exit(missing, 2);
	assert_contains(missing.err, "absent: No such file");
	assert_exit(folder, 2);
	assert_contains(folder.err, "Is a directory");
}

TEST(inspect_refuses_what_is_no_nvme_device)
{
	struct outcome file = lastgasp("inspect", test_write("nvme0", ""));
	struct outcome missing = lastgasp("inspect", test_path("absent"));

	assert_exit(file, 2);
	assert_contains(file.err, "is not an NVMe device");
	assert_exit(missing, 2);
	assert_contains(missing.err, "lists the drives");
}
