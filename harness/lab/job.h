/* One run of a campaign on a bench. */
#pragma once

#include "harness/plan/bench/bench.h"
#include "harness/plan/case/campaign.h"

struct job {
	/* NULL for `explore` and `shell`. */
	const struct campaign *campaign;
	const struct bench *bench;
	const char *out;
	/* The command as the timeline's first line has it. May be NULL. */
	const char *command;
	uint64_t seed;
	bool strict;
	bool stop_on_failure;
	/* Its one slot takes steps by hand: after a failure, or with no campaign from the start. */
	bool shell;
	/* Counted from 1. */
	int shard;
	int shards;
};

/* The cases of all rounds are numbered from 0, and assigned to the shards in turn. */
uint64_t job_first_ordinal(const struct job *job);

/* How many cases each slot is to run; 0 if a duration decides. */
uint64_t job_planned_cases(const struct job *job);

/* The caller frees it. */
char *job_timeline_path(const struct job *job, const struct slot *slot);
