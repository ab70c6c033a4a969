/* What the page decoders share. Their messages all start with "byte N: ". */
#pragma once

#include "harness/util/bytes.h"
#include "harness/util/problem.h"

/* Returns -1 unless the page called `name` has exactly `bytes` bytes. */
int page_check_length(struct bytes page, size_t bytes, const char *name, struct problem *problem);
