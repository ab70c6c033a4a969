/* What the shell says of the steps, all of it from their forms. */
#pragma once

#include <stdio.h>

#include "harness/util/problem.h"

/* With "" as the topic, the overview. Returns -1 if the topic is no step. */
int shell_help_print(FILE *out, const char *topic, struct problem *problem);

struct shell_completion {
	/* What every choice goes on with; or "". */
	char addition[64];
	/* The choices, with spaces between them. */
	char choices[1024];
};

/* For the text before the cursor: a step's name, or the value of its short form. */
struct shell_completion shell_complete(const char *typed);
