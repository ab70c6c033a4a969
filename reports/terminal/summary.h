/* The lines that close a run. There are never more than 24, however many slots it had. */
#pragma once

#include "reports/report.h"

void summary_print(FILE *out, const struct report *report, bool colour);
