/*
 * Writes JSON as it comes, with no tree. The reports have an object for every case and measurement,
 * and building those with json-c took longer than judging them. The spelling is json-c's.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define JSON_MAX_DEPTH 16

/* Starts zeroed. */
struct json_writer {
	char *text;
	size_t length;
	size_t room;
	/* The bracket that ends each open object or array. */
	char closers[JSON_MAX_DEPTH];
	int depth;
	bool needs_comma;
};

/* Each adds to what was opened last. `key` is NULL in an array, and for the outermost value. */
void json_open_object(struct json_writer *json, const char *key);
void json_open_array(struct json_writer *json, const char *key);
void json_text(struct json_writer *json, const char *key, const char *text);
void json_count(struct json_writer *json, const char *key, uint64_t count);
void json_integer(struct json_writer *json, const char *key, int64_t integer);
void json_flag(struct json_writer *json, const char *key, bool flag);
/* As a number with six decimals. */
void json_millionths(struct json_writer *json, const char *key, int64_t millionths);

static inline void json_text_if_any(struct json_writer *json, const char *key, const char *text)
{
	if (text && *text)
		json_text(json, key, text);
}

/* Ends what was opened last. */
void json_close(struct json_writer *json);

/* Ends all that is open. The next value starts on a new line. */
void json_end_line(struct json_writer *json);

/* Starts a new line for the next value of an array. */
void json_break_line(struct json_writer *json);

/* Hands over the text so far. What is open stays so. */
void json_flush(struct json_writer *json, FILE *out);

void json_writer_release(struct json_writer *json);
