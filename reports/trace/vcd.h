/* A case as a Value Change Dump, for PulseView and GTKWave. */
#pragma once

#include "reports/report.h"

void vcd_write(FILE *out, const struct judged_case *judged);
