#include "harness/util/pattern.h"

#include <string.h>

static bool matches_until(const char *pattern, const char *text, const char *end)
{
	const char *after_star = NULL;
	const char *retry = NULL;

	while (text < end) {
		if (*pattern == '*') {
			after_star = ++pattern;
			retry = text;
		} else if (*pattern == *text) {
			pattern++;
			text++;
		} else if (after_star) {
			pattern = after_star;
			text = ++retry;
		} else {
			return false;
		}
	}
	return !pattern[strspn(pattern, "*")];
}

bool pattern_matches(const char *pattern, const char *text)
{
	return matches_until(pattern, text, strchr(text, '\0'));
}

bool pattern_matches_case(const char *pattern, const char *case_name)
{
	const char *parameters = strrchr(case_name, '[');

	return pattern_matches(pattern, case_name) ||
	       (parameters && matches_until(pattern, case_name, parameters));
}
