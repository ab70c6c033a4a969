/*
 * Allocation that does not return on failure: a host that is out of memory is a broken rig.
 * Bound every size that comes from a drive or a file before it gets here.
 */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#include "harness/util/problem.h"

#define NEVER_NULL __attribute__((returns_nonnull))

/* Zeroed room for `count` items. */
void *must_alloc(size_t count, size_t item_bytes) NEVER_NULL;
void *must_resize(void *old, size_t count, size_t item_bytes) NEVER_NULL;
void *must_copy(const void *from, size_t bytes) NEVER_NULL;
char *must_copy_text(const char *text) NEVER_NULL;
char *must_format(const char *format, ...) PRINTF_LIKE(1) NEVER_NULL;
