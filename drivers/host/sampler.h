/* Gives the calling thread a processor and a real-time priority that nothing else inherits. */
#pragma once

#include <sched.h>
#include <stdbool.h>

#include "harness/util/problem.h"

struct sampler {
	/* As in `struct wiring`. */
	int cpu;
	int priority;
	bool moved;
	bool raised;
	cpu_set_t former_cpus;
	int former_policy;
	struct sched_param former_parameters;
};

/* Moves every thread off `cpu` if it can, so that the workers which start next keep off too. */
int sampler_prepare(struct sampler *sampler, int cpu, int priority, struct problem *problem);

/* Pins it and raises its priority. */
int sampler_begin(struct sampler *sampler, struct problem *problem);

/* Undoes both for the calling thread. Accepts a zeroed sampler. */
void sampler_end(struct sampler *sampler);
