#include "harness/lab/resume.h"

#include <errno.h>
#include <inttypes.h>

#include "harness/runner/opening.h"
#include "harness/timeline/order.h"
#include "harness/util/memory.h"

static int check_job(const struct job *job, const struct slot *slot, const struct run_event *run,
		     struct problem *problem)
{
	if (strcmp(run->campaign_digest, campaign_digest(job->campaign).text) != 0)
		return problem_set(problem,
				   "it is a run of another campaign (\"%s\"), or the "
				   "campaign or its cases have changed since",
				   run->campaign);
	if (strcmp(run->drive_digest, drive_digest(slot).text) != 0)
		return problem_set(problem,
				   "it is a run on another drive, or with other declarations");
	if (run->seed != job->seed)
		return problem_set(problem, "it was run with --seed %" PRIu64, run->seed);
	if (run->shard != job->shard || run->shards != job->shards)
		return problem_set(problem, "it was run as --shard %d/%d", run->shard, run->shards);
	return 0;
}

static void follow_features(struct lasting_features *features, const struct event *event)
{
	if (event->kind == EVENT_SUBMIT)
		lasting_features_take_submit(features, event->controller, &event->submit);
	else if (event->kind == EVENT_OOB_REQUEST)
		lasting_features_take_request(features, event->controller, &event->oob_request);
	else if (event->kind == EVENT_COMPLETE)
		lasting_features_take_completion(features, event->controller, &event->complete);
}

static void follow(struct resume_point *point, const struct event *event, int64_t offset,
		   int64_t latest_ns)
{
	struct problem ignored;

	follow_features(&point->features, event);
	if (event->kind == EVENT_IDENTITY && !point->has_identity)
		point->has_identity =
			identify_decode(event->identity.identify, &point->identity, &ignored) == 0;
	if (event->kind == EVENT_RUN_END)
		point->finished = event->run_end.outcome == RUN_FINISHED;
	point->cases_done += event->kind == EVENT_CASE_END && !event_ends_unfinished_case(event);
	/* Until the drive has been looked for there is no finding, and the opening may be cut
	 * short. */
	if (!point->keep_bytes && event->kind != EVENT_LINK && event->kind != EVENT_NOT_BACK &&
	    event->kind != EVENT_CSTS)
		return;
	point->keep_bytes = offset;
	point->time_ns = latest_ns;
}

bool resume_has_whole_line(const char *path)
{
	FILE *file = fopen(path, "re");
	int byte;

	if (!file)
		return errno != ENOENT;
	while ((byte = getc(file)) != EOF && byte != '\n')
		;
	fclose(file);
	return byte == '\n';
}

static int scan(const struct job *job, const struct slot *slot, const char *path,
		struct resume_point *point, struct problem *problem)
{
	struct timeline_reader *reader = timeline_reader_open(path, problem);
	int64_t latest_ns = 0;
	struct event event;
	int result = -1;

	while (reader && (result = timeline_reader_next(reader, &event, problem)) > 0) {
		if (event.kind == EVENT_RUN && check_job(job, slot, &event.run, problem) < 0) {
			result = problem_set(problem, "%s: cannot resume: %s", path, problem->text);
			break;
		}
		latest_ns = max_i64(latest_ns, max_i64(event.when.last_ns, event.watched_ns));
		follow(point, &event, timeline_reader_offset(reader), latest_ns);
	}
	timeline_reader_close(reader);
	return result;
}

int resume_point_find(const struct job *job, const struct slot *slot, struct resume_point *point,
		      struct problem *problem)
{
	char *path = job_timeline_path(job, slot);
	int result = 0;

	memset(point, 0, sizeof(*point));
	if (resume_has_whole_line(path))
		result = scan(job, slot, path, point, problem);
	free(path);
	return result;
}

int resume_check_identity(const struct resume_point *point, const struct identify *identity,
			  struct problem *problem)
{
	const struct identify *first = &point->identity;

	if (!point->keep_bytes || !point->has_identity ||
	    (strcmp(first->model, identity->model) == 0 &&
	     strcmp(first->firmware, identity->firmware) == 0))
		return 0;
	return problem_set(problem,
			   "cannot resume: the run began on \"%s\" with firmware \"%s\", and the "
			   "drive is now \"%s\" with \"%s\"; start a new run",
			   first->model, first->firmware, identity->model, identity->firmware);
}
