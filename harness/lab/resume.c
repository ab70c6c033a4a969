#include "harness/lab/resume.h"

#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#include "harness/runner/opening.h"
#include "harness/util/memory.h"

#define MAX_SET_ASIDE 100000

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

static bool ends_finished_case(const struct event *event)
{
	return event->kind == EVENT_CASE_END &&
	       (event->case_end.outcome == CASE_RAN || event->case_end.outcome == CASE_SKIPPED);
}

static void follow(struct resume_point *point, const struct event *event, int64_t offset,
		   int64_t latest_ns)
{
	struct problem ignored;

	if (event->kind == EVENT_IDENTITY && !point->has_identity)
		point->has_identity =
			identify_decode(event->identity.identify, &point->identity, &ignored) == 0;
	if (event->kind == EVENT_RUN_END)
		point->finished = event->run_end.outcome == RUN_FINISHED;
	if (!ends_finished_case(event))
		return;
	point->cases_done++;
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
		latest_ns = max_i64(latest_ns, event.when.last_ns);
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

static FILE *create_beside(const char *path)
{
	int folder_length = (int)(strrchr(path, '/') - path);
	FILE *file = NULL;

	errno = EEXIST;
	for (int number = 1; !file && errno == EEXIST && number <= MAX_SET_ASIDE; number++) {
		char *name = must_format("%.*s/unfinished-%d.jsonl", folder_length, path, number);

		file = fopen(name, "wxe");
		free(name);
	}
	return file;
}

static bool copy_whole_lines(FILE *from, const char *path)
{
	bool copied = true;
	size_t capacity = 0;
	char *line = NULL;
	FILE *to = NULL;
	ssize_t length;

	while (copied && (length = getline(&line, &capacity, from)) > 0 &&
	       line[length - 1] == '\n') {
		if (!to)
			to = create_beside(path);
		copied = to && fwrite(line, (size_t)length, 1, to) == 1;
	}
	free(line);
	return (!to || fclose(to) == 0) && copied;
}

int resume_set_aside(const char *path, const struct resume_point *point, struct problem *problem)
{
	FILE *from = fopen(path, "re");
	bool saved;

	if (!from && errno == ENOENT)
		return 0;
	saved = from && fseeko(from, point->keep_bytes, SEEK_SET) == 0 &&
		copy_whole_lines(from, path) && (point->keep_bytes || unlink(path) == 0);
	if (!saved)
		problem_say(problem, "%s: cannot set its unfinished case aside: %s", path,
			    strerror(errno));
	if (from)
		fclose(from);
	return saved ? 0 : -1;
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
