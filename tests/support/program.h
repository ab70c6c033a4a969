/* Running the built program, and other tools, as a user would. */
#pragma once

#include <json.h>

struct outcome {
	/* The exit code, or 128 plus the signal that killed it. */
	int code;
	const char *out;
	const char *err;
};

/* Runs a NULL-ended argument list with no shell and no input. */
struct outcome run_arguments(const char *const *arguments);

/* The program under test, which `make` names in LASTGASP. */
const char *lastgasp_path(void);

#define run_tool(...) run_arguments((const char *const[]){ __VA_ARGS__, NULL })
#define lastgasp(...) run_tool(lastgasp_path(), __VA_ARGS__)

void assert_exit(struct outcome outcome, int code);

/* Parses JSON that lasts until the test ends. */
struct json_object *parse_json(const char *text);

/* The value at a JSON pointer such as "/slots/0/name". Fails the test if there is none. */
struct json_object *json_at(struct json_object *root, const char *format, ...)
	__attribute__((format(printf, 2, 3)));

#define json_text_at(...) json_object_get_string(json_at(__VA_ARGS__))
#define json_number_at(...) json_object_get_int64(json_at(__VA_ARGS__))
