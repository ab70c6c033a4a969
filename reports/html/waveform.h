/* A case as a logic analyser would show it, in SVG. */
#pragma once

#include "reports/report.h"

/* Marks the finding, and numbers its lines of evidence. It may be NULL. */
void draw_waveform(FILE *out, const struct judged_case *judged, const struct finding *finding);
