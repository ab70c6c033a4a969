/* What `run` and `shell` share: the slots' processes, then the reports and the exit code. */
#pragma once

#include "harness/lab/resume.h"

/* The arguments are those of `supervise`. Returns the exit code. */
int run_and_report(const struct job *job, const struct resume_point *points, int64_t watchdog_ns);
