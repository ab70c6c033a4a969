/* Writing HTML in which text stays text. */
#pragma once

#include "reports/words.h"

/* Like fprintf, but the argument of every %s is escaped. It knows %s, %d and %%. */
void markup(FILE *out, const char *format, ...) PRINTF_LIKE(2);

/* A verdict as a word on a coloured ground. */
void markup_verdict(FILE *out, enum verdict verdict);

/* With a thin space between thousands. */
struct phrase grouped(uint64_t count);

extern const char style_sheet[];
