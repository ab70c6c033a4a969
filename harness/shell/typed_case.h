/* The lines that are typed, as the steps of one growing case. */
#pragma once

#include "harness/plan/case/case.h"

/* What stands for the file's name in the place of an error. */
#define TYPED_INPUT_NAME "stdin"
#define TYPED_CASE_ABOUT "Steps that were typed in the shell."

struct typed_case;

/* From its first step on, the case is also kept in the file at `path`, which it borrows. */
struct typed_case *typed_case_new(const char *path);
void typed_case_free(struct typed_case *typed);

/*
 * Reads one step, or a list of them. The result lasts as long as `typed`, since a command may stay
 * in flight. Returns NULL with the place and the cause.
 */
const struct test_case *typed_case_parse(struct typed_case *typed, struct bytes line,
					 int line_number, struct problem *problem);

/* Appends the steps. Returns -1 the first time that they cannot be written to its own file. */
int typed_case_add(struct typed_case *typed, const struct test_case *steps,
		   struct problem *problem);

/* Writes a case file that `run` accepts. It replaces no file but one that it has saved itself. */
int typed_case_save(struct typed_case *typed, const char *path, struct problem *problem);
