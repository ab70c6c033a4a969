/* The reports' own JSON writer, against json-c. */
#include "reports/json_writer.h"

#include "harness/util/memory.h"
#include "reports/json_build.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define LONGEST 40

static const char *text_of(struct json_writer *json)
{
	const char *text = test_keep(must_format("%.*s", (int)json->length, json->text));

	json_writer_release(json);
	return text;
}

static void assert_spelt_as_by_json_c(const char *text)
{
	struct json_object *object = new_object();
	struct json_writer json = { 0 };
	const char *theirs;

	put_text(object, text, text);
	theirs = json_object_to_json_string_ext(object, JSON_C_TO_STRING_NOSLASHESCAPE);
	json_open_object(&json, NULL);
	json_text(&json, text, text);
	json_close(&json);
	if (json.length != strlen(theirs) || memcmp(json.text, theirs, json.length) != 0)
		ck_abort_msg("%s, and not %s", text_of(&json), theirs);
	json_writer_release(&json);
	json_object_put(object);
}

TEST(any_byte_at_any_place_of_a_key_or_a_text_is_spelt_as_json_c_spells_it)
{
	char text[LONGEST + 1] = "";

	assert_spelt_as_by_json_c(text);
	for (int byte = 1; byte <= UINT8_MAX; byte++) {
		memset(text, byte, LONGEST);
		assert_spelt_as_by_json_c(text);
		for (size_t at = 0; at < LONGEST; at++) {
			memset(text, 'a', LONGEST);
			text[at] = (char)byte;
			assert_spelt_as_by_json_c(text);
			text[at + 1] = '\0';
			assert_spelt_as_by_json_c(text);
		}
	}
}

TEST(numbers_nesting_and_lines)
{
	struct json_writer json = { 0 };

	json_open_array(&json, NULL);
	json_count(&json, NULL, 0);
	json_count(&json, NULL, UINT64_MAX);
	json_integer(&json, NULL, INT64_MIN);
	json_break_line(&json);
	json_millionths(&json, NULL, -5);
	json_millionths(&json, NULL, INT64_MIN);
	json_open_object(&json, NULL);
	json_open_array(&json, "none");
	json_close(&json);
	json_text_if_any(&json, "empty", "");
	json_flag(&json, "flag", false);
	json_end_line(&json);
	json_flag(&json, NULL, true);
	ck_assert_str_eq(text_of(&json),
			 "[0,18446744073709551615,-9223372036854775808,\n"
			 "-0.000005,-9223372036854.775808,{\"none\":[],\"flag\":false}]\ntrue");
}
