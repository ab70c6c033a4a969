/* What --dry-run prints. It touches no hardware and writes no file. */
#pragma once

#include <stdio.h>

#include "harness/lab/job.h"

/*
 * Rehearses a round on each slot in virtual time, and prints the cases, the power cycles and the
 * expected time. A real slot is stood in for by the default virtual drive, wired as the bench says.
 */
void rehearsal_print(const struct job *job, FILE *out);
