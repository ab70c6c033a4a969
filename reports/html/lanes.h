/* The rows of a waveform, in SVG. Each function draws below `y`, and returns where it ended. */
#pragma once

#include "reports/html/axis.h"

/* The width of a character of the SVG's type, rounded up. */
#define GLYPH_WIDTH 6.4

int draw_levels(FILE *out, const struct axis *axis, const struct judged_case *judged, int y);
int draw_bars(FILE *out, const struct axis *axis, const struct trace *trace, int y);
