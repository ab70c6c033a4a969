/* Going on from where a killed or crashed run stopped. */
#pragma once

#include "harness/lab/job.h"
#include "harness/pages/identify.h"
#include "harness/spec/lasting_features.h"

/* All zero for a slot that starts afresh. */
struct resume_point {
	/* All whole lines of the timeline; or 0, if its run never reached the drive. */
	int64_t keep_bytes;
	uint64_t cases_done;
	/* The latest time in what is kept. */
	int64_t time_ns;
	/* Nothing is left to do. */
	bool finished;
	bool has_identity;
	struct identify identity;
	struct lasting_features features;
};

/* Reads a slot's timeline, if it has one. Returns -1 if it is another job's, or is damaged. */
int resume_point_find(const struct job *job, const struct slot *slot, struct resume_point *point,
		      struct problem *problem);

/* Returns -1 if this is not the drive, or the firmware, that the run began with. */
int resume_check_identity(const struct resume_point *point, const struct identify *identity,
			  struct problem *problem);

/* False for a timeline that is missing, or whose run was killed before its first line was whole. */
bool resume_has_whole_line(const char *path);
