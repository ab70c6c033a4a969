/* The scanner against the general decoder, which gets any line that starts with a space. */
#include <json.h>

#include "harness/timeline/decode.h"
#include "harness/timeline/encode.h"
#include "harness/timeline/scan.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

/* The pages of Identify and of the logs are hexadecimal for the most part. */
#define LONGEST_LINE 700

static struct scanner *scanner;
static struct event_decoder *decoder;
static int64_t format;

static bool same_events(const struct event *a, const struct event *b)
{
	struct json_object *first = event_encode(a);
	struct json_object *second = event_encode(b);
	bool same = json_object_equal(first, second);

	json_object_put(first);
	json_object_put(second);
	return same;
}

/* Returns whether the scanner took it. The copy has no byte to spare, for the sanitizer's sake. */
static bool assert_both_agree(const char *line, size_t length)
{
	char *spaced = must_alloc(length + 1, 1);
	struct event scanned = { 0 };
	struct problem problem;
	struct event decoded;
	bool taken;

	*spaced = ' ';
	memcpy(spaced + 1, line, length);
	taken = scanner_read(scanner, spaced + 1, length, format, &scanned);
	if (taken && event_decode(decoder, spaced, length + 1, &decoded, &problem) < 0)
		ck_abort_msg("only the scanner takes %.*s: %s", (int)length, line, problem.text);
	if (taken && !same_events(&scanned, &decoded))
		ck_abort_msg("the two differ on %.*s", (int)length, line);
	free(spaced);
	return taken;
}

static bool try_in_place_of(const char *line, size_t at, size_t removed, const char *text)
{
	char *changed = must_format("%.*s%s%s", (int)at, line, text, line + at + removed);
	bool taken = assert_both_agree(changed, strlen(changed));

	free(changed);
	return taken;
}

static void try_odd_bytes(const char *line)
{
	static const char odd[] = "\0\t \"\\,-/09:Af]}\x7f\x80\xfa";
	size_t length = strlen(line);
	char *copy = test_keep(must_copy_text(line));

	for (size_t at = 0; at < length; copy[at] = line[at], at++) {
		if (assert_both_agree(line, at))
			ck_abort_msg("it takes the first %zu bytes of %s", at, line);
		try_in_place_of(line, at, 1, "");
		for (size_t i = 0; i < sizeof(odd) - 1; i++) {
			copy[at] = odd[i];
			assert_both_agree(copy, length);
		}
	}
	ck_assert(!try_in_place_of(line, length, 0, "}"));
}

static void try_odd_values(const char *line)
{
	static const char *const odd[] = {
		"",
		"-",
		"-0",
		"-1",
		"00",
		"01",
		"1.0",
		"1e3",
		"255",
		"256",
		"65535",
		"65536",
		"9999999",
		"12345678",
		"100000000",
		"2147483647",
		"2147483648",
		"4294967295",
		"4294967296",
		"1234567890123456",
		"12345678901234567",
		"999999999999999999",
		"-999999999999999999",
		"9223372036854775807",
		"9223372036854775808",
		"18446744073709551615",
		"18446744073709551616",
		"null",
		"true",
		"false",
		"truex",
		"[]",
		"{}",
		"\"\"",
		"\"0\"",
		"\"0A\"",
		"\"0g\"",
		"\"\\u0030\"",
		"\"\\\"\"",
		"\"a\\\\\"",
		"\"\xc2\xb5\"",
		"\"340282366920938463463374607431768211456\"",
		"1,\"controller\":2",
	};

	for (size_t at = 1; line[at]; at++) {
		bool starts_value =
			strchr(":[", line[at - 1]) || (line[at - 1] == ',' && line[at] != '"');

		for (size_t i = 0; starts_value && i < COUNT_OF(odd); i++)
			try_in_place_of(line, at, strcspn(line + at, ",]}"), odd[i]);
	}
}

static void open_both(int number)
{
	scanner = scanner_new();
	decoder = event_decoder_new();
	format = number;
}

static void close_both(void)
{
	scanner_free(scanner);
	event_decoder_free(decoder);
}

TEST(every_kind_of_event_is_scanned_as_it_is_decoded_whatever_is_done_to_it)
{
	open_both(TIMELINE_FORMAT);
	for (int kind = EVENT_RUN + 1; kind < EVENT_KIND_COUNT; kind++) {
		struct json_object *object = event_encode(&(struct event){ .kind = kind });
		const char *line = json_object_to_json_string_ext(object, JSON_C_TO_STRING_PLAIN);

		/* An expectation has short texts of a fixed size, which the scanner leaves. */
		ck_assert_msg(assert_both_agree(line, strlen(line)) || kind == EVENT_EXPECT, "%s",
			      line);
		try_odd_bytes(line);
		try_odd_values(line);
		json_object_put(object);
	}
	close_both();
}

TEST_EACH(nearly_every_line_of_a_stored_run_is_scanned_and_as_it_is_decoded, 2)
{
	const char *path =
		test_keep(must_format("tests/e2e-stored/format-%d/bay0/timeline.jsonl", _i + 1));
	char *text = test_keep(must_copy_text(test_read(path, NULL)));
	bool tried[EVENT_KIND_COUNT] = { [EVENT_RUN] = true };
	size_t lines = 0, taken = 0;

	open_both(_i + 1);
	for (char *line; (line = strsep(&text, "\n")) && *line; lines++) {
		char *checksum = strstr(line, ",\"crc\":");
		struct problem problem;
		struct event event;

		if (checksum)
			stpcpy(checksum, "}");
		/* The first line also tells the decoder the format. */
		ck_assert_int_eq(event_decode(decoder, line, strlen(line), &event, &problem), 0);
		taken += assert_both_agree(line, strlen(line));
		if (tried[event.kind] || strlen(line) > LONGEST_LINE)
			continue;
		tried[event.kind] = true;
		try_odd_bytes(line);
		try_odd_values(line);
	}
	ck_assert_uint_gt(taken * 100, lines * 95);
	close_both();
}
