#include "harness/util/bytes.h"
#include "harness/util/span.h"
#include "harness/util/text.h"
#include "harness/util/u128.h"
#include "tests/support/test.h"

static const struct {
	const char *in;
	const char *out;
} cleanings[] = {
	{ "plain <text> µs", "plain <text> µs" },   { "\033[2J\n", "\\x1b[2J\\x0a" },
	{ "\xff\xc0\xaf", "\\xff\\xc0\\xaf" },	    { "cut \xe2\x82", "cut \\xe2\\x82" },
	{ "\xed\xa0\x80", "\\xed\\xa0\\x80" },	    { "\xc2\x9b", "\\xc2\\x9b" },
	{ "\xf0\x9f\x92\xbe", "\xf0\x9f\x92\xbe" },
};

TEST_EACH(cleaning_escapes_all_but_printable_utf8, COUNT_OF(cleanings))
{
	char once[64];
	char twice[64];

	text_clean(once, sizeof(once), cleanings[_i].in, strlen(cleanings[_i].in));
	text_clean(twice, sizeof(twice), once, strlen(once));
	ck_assert_str_eq(once, cleanings[_i].out);
	ck_assert_str_eq(twice, once);
}

TEST(cleaning_never_cuts_a_character_in_half)
{
	char out[4];

	text_clean(out, sizeof(out), "abµ", 4);
	ck_assert_str_eq(out, "ab");
}

TEST(a_field_loses_its_padding)
{
	char out[64];

	text_from_field(out, sizeof(out), "  A B \0\0", 8);
	ck_assert_str_eq(out, "A B");
}

TEST(durations_take_the_unit_that_fits)
{
	ck_assert_str_eq(duration_text(412345678).text, "412.3 ms");
	ck_assert_str_eq(duration_text(2 * NS_PER_S).text, "2 s");
	ck_assert_str_eq(duration_text(1500).text, "1.5 µs");
	ck_assert_str_eq(duration_text(86400 * NS_PER_S).text, "86400 s");
}

TEST(counters_keep_all_128_bits)
{
	const char *largest = "340282366920938463463374607431768211455";
	u128 value;

	ck_assert(u128_parse(largest, &value));
	ck_assert(value == ~(u128)0);
	ck_assert_str_eq(u128_text(value).text, largest);
	ck_assert(!u128_parse("340282366920938463463374607431768211456", &value));
	ck_assert(!u128_parse("", &value));
}

TEST(spans_that_touch_have_no_sure_order)
{
	struct span a = { 0, 10 };
	struct span b = { 10, 30 };

	ck_assert(span_overlaps(a, b));
	ck_assert(span_surely_before(a, span_at(11)));
	ck_assert_int_eq(span_elapsed(a, b).first_ns, 0);
	ck_assert_int_eq(span_elapsed(a, b).last_ns, 30);
}
