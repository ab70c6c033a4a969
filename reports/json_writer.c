#include "reports/json_writer.h"

#include <assert.h>
#include <string.h>

#include "harness/util/memory.h"

/* A comma, a key's quotes and colon, a string's quotes or the longest number, and some to spare. */
#define FRAME_BYTES 64
#define MOST_DIGITS 20
/* As \u001f. */
#define ESCAPE_BYTES 6
#define DECIMALS 6
#define MILLION 1000000

static inline char *make_room(struct json_writer *json, size_t bytes)
{
	if (json->length + bytes > json->room) {
		json->room = 2 * (json->length + bytes);
		json->text = must_resize(json->text, json->room, 1);
	}
	return json->text + json->length;
}

static char *put_escaped(char *at, const char *text, size_t length)
{
	static const char letters[] = { ['\b'] = 'b', ['\t'] = 't', ['\n'] = 'n', ['\f'] = 'f',
					['\r'] = 'r', ['"'] = '"',  ['\\'] = '\\' };

	for (size_t i = 0; i < length; i++) {
		unsigned char byte = (unsigned char)text[i];

		if (byte < sizeof(letters) && letters[byte]) {
			*at++ = '\\';
			*at++ = letters[byte];
		} else if (byte < ' ') {
			at += sprintf(at, "\\u%04x", byte);
		} else {
			*at++ = (char)byte;
		}
	}
	return at;
}

typedef unsigned char byte_vector __attribute__((vector_size(16)));

static inline bool needs_escape(byte_vector bytes)
{
	byte_vector special = (byte_vector)((bytes < ' ') | (bytes == '"') | (bytes == '\\'));
	uint64_t halves[2];

	memcpy(halves, &special, sizeof(halves));
	return halves[0] | halves[1];
}

/* Sixteen bytes at a time. The room after the copy is filled with spaces, for the last of them. */
static inline char *put_string(char *at, const char *text, size_t length)
{
	*at++ = '"';
	memcpy(at, text, length);
	memset(at + length, ' ', sizeof(byte_vector));
	for (size_t done = 0; done < length; done += sizeof(byte_vector)) {
		byte_vector bytes;

		memcpy(&bytes, at + done, sizeof(bytes));
		if (needs_escape(bytes)) {
			length = (size_t)(put_escaped(at, text, length) - at);
			break;
		}
	}
	at[length] = '"';
	return at + length + 1;
}

/* Returns where the value goes, with room for a string of that length. */
static inline char *begin_value(struct json_writer *json, const char *key, size_t length)
{
	size_t key_length = key ? strlen(key) : 0;
	char *at = make_room(json, FRAME_BYTES + ESCAPE_BYTES * (key_length + length));

	*at = ',';
	at += json->needs_comma;
	json->needs_comma = true;
	if (key) {
		at = put_string(at, key, key_length);
		*at++ = ':';
	}
	return at;
}

static void end_value(struct json_writer *json, const char *end)
{
	json->length = (size_t)(end - json->text);
}

static void open_with(struct json_writer *json, const char *key, const char *brackets)
{
	char *at = begin_value(json, key, 0);

	assert(json->depth < JSON_MAX_DEPTH);
	*at = brackets[0];
	json->closers[json->depth++] = brackets[1];
	json->needs_comma = false;
	end_value(json, at + 1);
}

void json_open_object(struct json_writer *json, const char *key)
{
	open_with(json, key, "{}");
}

void json_open_array(struct json_writer *json, const char *key)
{
	open_with(json, key, "[]");
}

void json_text(struct json_writer *json, const char *key, const char *text)
{
	size_t length = strlen(text);

	end_value(json, put_string(begin_value(json, key, length), text, length));
}

/* It copies a fixed size, which is quicker, and the room after the digits takes the rest. */
static inline char *put_digits(char *at, uint64_t number, int least_digits)
{
	char digits[2 * MOST_DIGITS] = "";
	char *end = digits + MOST_DIGITS;
	char *first = end;

	while (number || end - first < least_digits) {
		*--first = (char)('0' + number % 10);
		number /= 10;
	}
	memcpy(at, first, MOST_DIGITS);
	return at + (end - first);
}

/* Writes the sign, and returns the size. */
static uint64_t put_sign(char **at, int64_t integer)
{
	if (integer >= 0)
		return (uint64_t)integer;
	*(*at)++ = '-';
	return -(uint64_t)integer;
}

void json_count(struct json_writer *json, const char *key, uint64_t count)
{
	end_value(json, put_digits(begin_value(json, key, 0), count, 1));
}

void json_integer(struct json_writer *json, const char *key, int64_t integer)
{
	char *at = begin_value(json, key, 0);
	uint64_t size = put_sign(&at, integer);

	end_value(json, put_digits(at, size, 1));
}

void json_millionths(struct json_writer *json, const char *key, int64_t millionths)
{
	char *at = begin_value(json, key, 0);
	uint64_t size = put_sign(&at, millionths);

	at = put_digits(at, size / MILLION, 1);
	*at = '.';
	end_value(json, put_digits(at + 1, size % MILLION, DECIMALS));
}

void json_flag(struct json_writer *json, const char *key, bool flag)
{
	end_value(json, stpcpy(begin_value(json, key, 0), flag ? "true" : "false"));
}

static void put_byte(struct json_writer *json, char byte)
{
	*make_room(json, 1) = byte;
	json->length++;
}

void json_close(struct json_writer *json)
{
	assert(json->depth > 0);
	put_byte(json, json->closers[--json->depth]);
	json->needs_comma = true;
}

void json_end_line(struct json_writer *json)
{
	while (json->depth)
		json_close(json);
	put_byte(json, '\n');
	json->needs_comma = false;
}

void json_break_line(struct json_writer *json)
{
	if (json->needs_comma)
		put_byte(json, ',');
	put_byte(json, '\n');
	json->needs_comma = false;
}

void json_flush(struct json_writer *json, FILE *out)
{
	if (json->length)
		fwrite(json->text, 1, json->length, out);
	json->length = 0;
}

void json_writer_release(struct json_writer *json)
{
	free(json->text);
	*json = (struct json_writer){ 0 };
}
