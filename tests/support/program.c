#include "tests/support/program.h"

#include <check.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/files.h"

struct outcome run_arguments(const char *const *arguments)
{
	const char *out = test_path("stdout");
	const char *err = test_path("stderr");
	const int create = O_WRONLY | O_CREAT | O_TRUNC;
	posix_spawn_file_actions_t actions;
	int status;
	pid_t child;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out, create, 0666);
	posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err, create, 0666);
	status = posix_spawnp(&child, arguments[0], &actions, NULL, (char *const *)arguments,
			      environ);
	posix_spawn_file_actions_destroy(&actions);
	ck_assert_msg(status == 0, "cannot run %s: %s", arguments[0], strerror(status));
	ck_assert_int_eq(waitpid(child, &status, 0), child);
	return (struct outcome){
		.code = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
		.out = test_read(out, NULL),
		.err = test_read(err, NULL),
	};
}

const char *lastgasp_path(void)
{
	const char *path = getenv("LASTGASP");

	return path ? path : "build/lastgasp";
}

static const char *tail_of(const char *text)
{
	size_t length = strlen(text);

	return length > 1500 ? text + length - 1500 : text;
}

void assert_exit(struct outcome outcome, int code)
{
	ck_assert_msg(outcome.code == code, "exit code %d, not %d\n%s%s", outcome.code, code,
		      tail_of(outcome.out), tail_of(outcome.err));
}

struct json_object *parse_json(const char *text)
{
	struct json_object *root = json_tokener_parse(text);

	ck_assert_msg(root, "not JSON: %.300s", text);
	return test_keep(root);
}

struct json_object *json_at(struct json_object *root, const char *format, ...)
{
	struct json_object *found = NULL;
	va_list arguments;
	char pointer[256];

	va_start(arguments, format);
	vsnprintf(pointer, sizeof(pointer), format, arguments);
	va_end(arguments);
	ck_assert_msg(json_pointer_get(root, pointer, &found) == 0, "nothing at %s", pointer);
	return found;
}
