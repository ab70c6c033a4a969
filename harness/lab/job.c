#include "harness/lab/job.h"

#include "harness/util/memory.h"

uint64_t job_first_ordinal(const struct job *job)
{
	return (uint64_t)job->shard - 1;
}

uint64_t job_planned_cases(const struct job *job)
{
	if (!job->campaign || job->campaign->repeat_for_ns)
		return 0;

	uint64_t all = job->campaign->repeat * job->campaign->list.count;

	return (all + (uint64_t)(job->shards - job->shard)) / (uint64_t)job->shards;
}

char *job_timeline_path(const struct job *job, const struct slot *slot)
{
	return must_format("%s/%s/timeline.jsonl", job->out, slot->name);
}
