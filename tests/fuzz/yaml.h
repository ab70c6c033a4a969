/* What the targets of the three YAML loaders share. */
#pragma once

#include "harness/util/problem.h"
#include "tests/fuzz/target.h"

/* "path:line:column: cause; fix", in clean text, with a line that the input has. */
void expect_place_cause_and_fix(const struct problem *problem, const char *path,
				struct bytes input);

/*
 * The same text with CRLF and a byte-order mark, in UTF-8, UTF-16 or UTF-32. The caller frees its
 * data, which is NULL unless the input is plain UTF-8.
 */
struct bytes saved_on_windows(struct bytes input);

/* Adds the files that match a pattern; and the examples in docs/ that have a line with `key`. */
void seed_from_files(struct corpus *seeds, const char *pattern, const char *key);
void seed_from_docs(struct corpus *seeds, const char *key);
