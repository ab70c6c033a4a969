/* Files for the parsers that need them, in a folder that is removed when the process exits. */
#pragma once

#include "harness/util/bytes.h"
#include "tests/support/files.h"

/* The caller frees both. Writing creates the folder that the name may start with. */
char *scratch_path(const char *name);
char *scratch_write(const char *name, struct bytes content);

/* A whole file, with a NUL after it. The caller frees its data. */
struct bytes file_content(const char *path);
