/* Short ways to build json-c objects. Keys must be constants, and new to their object. */
#pragma once

#include <json.h>
#include <stdbool.h>
#include <stdio.h>

#include "harness/util/must_exist.h"

/* Returns `value`, which now belongs to `parent`. With no key, `parent` is an array. */
static inline struct json_object *put_value(struct json_object *parent, const char *key,
					    struct json_object *value)
{
	if (key)
		json_object_object_add_ex(parent, key, must_exist(value),
					  JSON_C_OBJECT_ADD_KEY_IS_NEW |
						  JSON_C_OBJECT_ADD_CONSTANT_KEY);
	else
		json_object_array_add(parent, must_exist(value));
	return value;
}

static inline struct json_object *new_object(void)
{
	return must_exist(json_object_new_object());
}

static inline struct json_object *put_object(struct json_object *parent, const char *key)
{
	return put_value(parent, key, new_object());
}

static inline struct json_object *put_array(struct json_object *parent, const char *key)
{
	return put_value(parent, key, json_object_new_array());
}

static inline void put_text(struct json_object *parent, const char *key, const char *text)
{
	put_value(parent, key, json_object_new_string(text));
}

static inline void put_text_if_any(struct json_object *parent, const char *key, const char *text)
{
	if (text && *text)
		put_text(parent, key, text);
}

static inline void put_count(struct json_object *parent, const char *key, uint64_t count)
{
	put_value(parent, key, json_object_new_uint64(count));
}

static inline void put_integer(struct json_object *parent, const char *key, int64_t integer)
{
	put_value(parent, key, json_object_new_int64(integer));
}

static inline void put_flag(struct json_object *parent, const char *key, bool flag)
{
	put_value(parent, key, json_object_new_boolean(flag));
}

/* Writes the object on one line but for its last `held_back` bytes, and frees it. */
static inline void write_json(FILE *out, struct json_object *object, size_t held_back)
{
	size_t length;
	const char *text = json_object_to_json_string_length(
		object, JSON_C_TO_STRING_PLAIN | JSON_C_TO_STRING_NOSLASHESCAPE, &length);

	fwrite(must_exist((char *)text), 1, length - held_back, out);
	json_object_put(object);
}
