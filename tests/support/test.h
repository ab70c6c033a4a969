/* Check tests that register themselves. Every test runs from the root of the checkout. */
#pragma once

#include <check.h>
#include <stdbool.h>
#include <stddef.h>

struct test_entry {
	const char *file;
	const TTest *const *test;
	int rounds;
};

/* Runs the body `rounds` times, with `_i` counting from 0. */
#define TEST_EACH(name, rounds)                                                        \
	static void name##_body(int _i);                                               \
	START_TEST(name)                                                               \
	{                                                                              \
		name##_body(_i);                                                       \
	}                                                                              \
	END_TEST                                                                       \
	static const struct test_entry name##_entry = { __FILE__, &(name), (rounds) }; \
	static const struct test_entry *const name##_pointer                           \
		__attribute__((used, section("test_entries"))) = &name##_entry;        \
	static void name##_body(int _i __attribute__((unused)))

#define TEST(name) TEST_EACH(name, 1)

#define assert_contains(text, part) \
	ck_assert_msg(text_contains(text, part), "\"%.1500s\" does not contain \"%s\"", text, part)

bool text_contains(const char *text, const char *part);
