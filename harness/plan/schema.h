/* JSON Schemas (draft 7) for the three kinds of file, made from the loader's own tables. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

/* `kind` is "campaign", "case" or "bench". False, with nothing written, for anything else. */
bool schema_write(const char *kind, FILE *out);
