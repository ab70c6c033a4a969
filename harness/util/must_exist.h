/* For what a library allocates: as with `must_alloc`, NULL ends the program. */
#pragma once

#include <stdio.h>

#include "harness/util/exit_code.h"
#include "harness/util/memory.h"

static inline NEVER_NULL void *must_exist(void *allocated)
{
	if (!allocated) {
		fputs("lastgasp: a library ran out of memory\n", stderr);
		exit(EXIT_RIG_ERROR);
	}
	return allocated;
}
