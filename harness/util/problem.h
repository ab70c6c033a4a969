/* Why something could not be done, in words for the user. */
#pragma once

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

struct problem {
	char text[768];
};

/* Sets the text, cutting what does not fit. The arguments may include the old text. */
void problem_say(struct problem *problem, const char *format, ...) PRINTF_LIKE(2);

/* The same as an expression worth -1, so that a caller can `return problem_set(...)`. */
#define problem_set(...) (problem_say(__VA_ARGS__), -1)
