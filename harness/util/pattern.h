/* Patterns in which * matches anything. Not fnmatch(), to which a case's [parameters] are a set. */
#pragma once

#include <stdbool.h>

bool pattern_matches(const char *pattern, const char *text);

/* Matches a case's name with or without its parameters. */
bool pattern_matches_case(const char *pattern, const char *case_name);
