/* The copies of input files in a run's folder, as `run` and `explore` meet them. */
#pragma once

#include "harness/cli/command.h"
#include "harness/lab/failed_cases.h"
#include "harness/lab/inputs.h"

/* The call, with this folder's copies in place of files that are gone. The pool owns its words. */
struct cli_call run_inputs_find(struct pool *pool, const struct cli_call *call);

/* The same for the files of the cases that failed. */
void run_inputs_find_sources(struct failed_cases *failed);

/* A run is worth more than its copies, so it only warns of one that it cannot make. */
void run_inputs_save(const struct cli_call *call, const struct job *job);

/* The same for files that no command line names. */
void run_inputs_keep(const struct job *job, const struct input_names *names);
