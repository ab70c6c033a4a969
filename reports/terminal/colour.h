/* Verdicts in colour, where a person is watching and has not set NO_COLOR. */
#pragma once

#include "reports/words.h"

/* It is a terminal that understands escape sequences. */
bool stream_is_live(FILE *out);
bool stream_takes_colour(FILE *out);

/* In capitals, and at least four columns wide. */
struct phrase painted_verdict(enum verdict verdict, bool colour);
