#include "harness/util/command_line.h"

#include <inttypes.h>
#include <string.h>

#include "harness/util/memory.h"

#define SHELL_SAFE "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@"
#define QUOTED_QUOTE "'\\''"

static void copy_quoted(char *out, const char *word)
{
	if (*word && word[strspn(word, SHELL_SAFE)] == '\0') {
		stpcpy(out, word);
		return;
	}
	*out++ = '\'';
	for (; *word; word++) {
		if (*word == '\'')
			out = stpcpy(out, QUOTED_QUOTE);
		else
			*out++ = *word;
	}
	stpcpy(out, "'");
}

static char *extended(char *line, const char *prefix, const char *word)
{
	size_t length = strlen(line);
	size_t most = strlen(prefix) + strlen(word) * strlen(QUOTED_QUOTE) + sizeof(" ''");

	line = must_resize(line, length + most, 1);
	copy_quoted(stpcpy(stpcpy(line + length, " "), prefix), word);
	return line;
}

char *command_line_add(char *line, const char *word)
{
	return extended(line, "", word);
}

char *command_line_add_path(char *line, const char *path)
{
	return extended(line, path[0] == '-' ? "./" : "", path);
}

char *command_line_add_number(char *line, const char *option, uint64_t number)
{
	char *longer = must_format("%s %s %" PRIu64, line, option, number);

	free(line);
	return longer;
}

char *command_line_add_setting(char *line, const char *bench, uint64_t seed)
{
	if (bench && *bench)
		line = command_line_add_path(command_line_add(line, "--bench"), bench);
	return command_line_add_number(line, "--seed", seed);
}

char *command_line_of_run(const char *operand, const char *bench, uint64_t seed)
{
	return command_line_add_setting(
		command_line_add_path(must_copy_text("lastgasp run"), operand), bench, seed);
}
