/* Stating properties, and those that several parsers share. */
#pragma once

#include "harness/util/problem.h"
#include "tests/fuzz/target.h"
#include "tests/support/text_bytes.h"

#define HOLDS(condition, ...)                                             \
	do {                                                              \
		if (!(condition))                                         \
			property_broken(__FILE__, __LINE__, __VA_ARGS__); \
	} while (0)

/* Prints the message and aborts. */
void property_broken(const char *file, int line, const char *format, ...) PRINTF_LIKE(3)
	__attribute__((noreturn));

/* For a property's own choices, so that an input always fares the same. */
struct random random_from(struct bytes input);

/* In a block of exactly its size, so that a sanitizer sees a read past it. The caller frees it. */
uint8_t *exact_copy(struct bytes bytes);

bool same_bytes(struct bytes a, struct bytes b);
bool lies_within(struct bytes part, struct bytes whole);

/* Valid UTF-8 with no control character. */
void expect_clean(const char *text);

/* The problem reads `prefix`, a number from `least` to `most`, and a colon. Returns the rest. */
const char *expect_number(const char *problem, const char *prefix, size_t least, size_t most);

/* It reads "`prefix`N: cause", and byte N is in the input or is the first one that it lacks. */
void expect_offset_and_cause(const struct problem *problem, const char *prefix, struct bytes input);
