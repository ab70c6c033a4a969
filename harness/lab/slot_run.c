#include "harness/lab/slot_run.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/runner/opening.h"
#include "harness/runner/session.h"
#include "harness/runner/slot_rig.h"
#include "harness/util/memory.h"

static int make_slot_folder(const struct job *job, const struct slot *slot, struct problem *problem)
{
	char *folder = must_format("%s/%s", job->out, slot->name);
	int result = 0;

	if (mkdir(folder, 0777) < 0 && errno != EEXIST)
		result = problem_set(problem, "%s: cannot create it: %s", folder, strerror(errno));
	free(folder);
	return result;
}

static struct timeline_writer *open_timeline(const struct job *job, const struct slot *slot,
					     const struct resume_point *point,
					     struct problem *problem)
{
	char *path = job_timeline_path(job, slot);
	struct timeline_writer *writer = NULL;

	if (!point->keep_bytes)
		unlink(path);
	if (make_slot_folder(job, slot, problem) == 0)
		writer = timeline_writer_open(path, point->keep_bytes, problem);
	free(path);
	return writer;
}

static char *slot_names(const struct bench *bench)
{
	char *names = must_copy_text(bench->slots[0].name);

	for (size_t i = 1; i < bench->slot_count; i++) {
		char *longer = must_format("%s/%s", names, bench->slots[i].name);

		free(names);
		names = longer;
	}
	return names;
}

static void record_opening(struct recorder *recorder, const struct job *job,
			   const struct slot *slot)
{
	struct digest digest;
	char *slots;

	if (!job->campaign) {
		opening_record(
			recorder, slot,
			(struct run_event){ .campaign = job->shell ? SHELL_CASE_NAME : "explore",
					    .bench = job->bench->path,
					    .command = job->command,
					    .seed = job->seed,
					    .strict = job->strict });
		return;
	}
	digest = campaign_digest(job->campaign);
	slots = slot_names(job->bench);
	opening_record(recorder, slot,
		       (struct run_event){ .campaign = job->campaign->name,
					   .campaign_digest = digest.text,
					   .slots = slots,
					   .bench = job->bench->path,
					   .command = job->command,
					   .seed = job->seed,
					   .strict = job->strict,
					   .shard = job->shard,
					   .shards = job->shards,
					   .planned_cases = job_planned_cases(job) });
	free(slots);
	opening_record_waivers(recorder, job->campaign);
	opening_record_expectations(recorder, job->campaign);
}

/*
 * Continues after the timeline's last line. Only the live judge needs the opening events
 * again.
 */
static struct recorder *resume_recording(struct timeline_writer *writer, const struct job *job,
					 const struct slot *slot, const struct resume_point *point)
{
	struct recorder *recorder = recorder_new(NULL, NULL);
	struct event resume = { .kind = EVENT_RESUME,
				.when = span_at(point->time_ns),
				.watched_ns = point->time_ns,
				.resume = { slot_traits(slot)->virtual_time ? 0
									    : wall_clock_ms() } };

	record_opening(recorder, job, slot);
	recorder_set_writer(recorder, writer);
	recorder_put(recorder, &resume);
	return recorder;
}

static int64_t slot_time_ns(const struct session_setup *setup)
{
	return setup->time_offset_ns + setup->rig->clock->now(setup->rig->clock);
}

/* A duration is on the slot's own clock, and ends the run between two rounds. */
static bool is_due(const struct job *job, const struct session_setup *setup, uint64_t ordinal,
		   uint64_t done)
{
	const struct campaign *campaign = job->campaign;
	uint64_t count = campaign->list.count;

	if (!campaign->repeat_for_ns)
		return done < job_planned_cases(job);
	if (!done || ordinal / count == (ordinal - (uint64_t)job->shards) / count)
		return true;
	return slot_time_ns(setup) < campaign->repeat_for_ns;
}

static void run_cases(struct session *session, const struct session_setup *setup,
		      const struct job *job, uint64_t done, struct slot_watch *watch)
{
	const struct case_list *list = &job->campaign->list;
	uint64_t ordinal = job_first_ordinal(job) + done * (uint64_t)job->shards;
	uint64_t skipped_in_a_row = 0;

	while (is_due(job, setup, ordinal, done) && session_outcome(session) == RUN_FINISHED) {
		const struct test_case *test_case = &list->cases[ordinal % list->count];
		const struct case_summary *summary =
			session_run_case(session, test_case, ordinal, ordinal / list->count + 1);

		watch->time_ns = slot_time_ns(setup);
		if (summary)
			watch->case_done(watch, test_case->name, summary->verdict);
		/*
		 * Skipped cases take no time, so rounds of nothing but skips would never use up a
		 * duration.
		 */
		skipped_in_a_row =
			summary && summary->verdict == VERDICT_SKIP ? skipped_in_a_row + 1 : 0;
		if (job->campaign->repeat_for_ns && skipped_in_a_row >= list->count &&
		    (ordinal + (uint64_t)job->shards) / list->count != ordinal / list->count)
			return;
		ordinal += (uint64_t)job->shards;
		done++;
	}
}

static void run_campaign(struct session *session, const struct session_setup *setup,
			 const struct job *job, const struct resume_point *point,
			 struct slot_watch *watch)
{
	struct problem problem;

	if (session_begin(session) &&
	    resume_check_identity(point, session_identity(session), &problem) < 0)
		session_fail(session, problem.text);
	if (session_outcome(session) == RUN_FINISHED && session_control_cycle(session))
		run_cases(session, setup, job, point->cases_done, watch);
}

/* Returns whether the drive is to be left as it is. */
static bool run_session(const struct session_setup *setup, const struct job *job,
			const struct resume_point *point, struct slot_watch *watch)
{
	struct session *session = session_new(setup);
	bool leave = false;

	if (job->campaign)
		run_campaign(session, setup, job, point, watch);
	if (!job->campaign)
		shell_serve_new(watch->shell, session);
	else if (session_outcome(session) == RUN_STOPPED_AT_FAILURE && watch->shell)
		shell_serve_after_failure(watch->shell, session);
	else
		leave = session_outcome(session) == RUN_STOPPED_AT_FAILURE;
	session_end(session);
	session_free(session);
	return leave;
}

int slot_run_job(const struct job *job, struct slot *slot, const struct resume_point *point,
		 struct slot_watch *watch, struct problem *problem)
{
	bool virtual_time = slot_traits(slot)->virtual_time;
	struct timeline_writer *writer = open_timeline(job, slot, point, problem);
	struct session_setup setup = {
		.slot = slot,
		.seed = slot_seed(slot, job->seed) + point->cases_done,
		.time_offset_ns = point->time_ns,
		.left_changed = &point->features,
		.stop_on_failure = job->stop_on_failure,
		.signal = watch->signal,
		.heartbeat = watch->heartbeat,
		.progress = watch->progress.put ? &watch->progress : NULL,
	};
	struct problem trouble;
	int result = 0;

	if (!writer)
		return -1;
	if (virtual_time)
		setup.rig = slot_rig_open(slot, setup.seed, &trouble);
	if (point->keep_bytes) {
		setup.recorder = resume_recording(writer, job, slot, point);
	} else {
		setup.recorder = recorder_new(writer, NULL);
		record_opening(setup.recorder, job, slot);
	}
	if (watch->shell)
		shell_follow(watch->shell, setup.recorder);
	recorder_flush(setup.recorder, false);
	if (!virtual_time) {
		recorder_go_background(setup.recorder);
		setup.rig = slot_rig_open(slot, setup.seed, &trouble);
	}

	if (setup.rig) {
		bool leave_as_is = run_session(&setup, job, point, watch);

		if (watch->is_left_as_is)
			*watch->is_left_as_is = leave_as_is;
		/* A model may yet crash in `close`. */
		recorder_flush(setup.recorder, false);
		result = setup.rig->close(setup.rig, leave_as_is, problem);
	} else {
		opening_record_stop(setup.recorder, point->time_ns, trouble.text);
	}
	recorder_free(setup.recorder);
	if (slot_traits(slot)->can_crash_host)
		timeline_writer_flush(writer, true, &trouble);
	return timeline_writer_close(writer, problem) < 0 ? -1 : result;
}

/* Where the last whole line before any RUN_END ends, and its time. 0 if it is unreadable. */
static int64_t find_open_end(const char *path, int64_t *time_ns)
{
	struct problem ignored;
	struct timeline_reader *reader = timeline_reader_open(path, &ignored);
	struct event event;
	int64_t end = 0;
	int result = -1;

	while (reader && (result = timeline_reader_next(reader, &event, &ignored)) > 0) {
		*time_ns = max_i64(*time_ns, event.when.last_ns);
		if (event.kind != EVENT_RUN_END)
			end = timeline_reader_offset(reader);
	}
	timeline_reader_close(reader);
	return result < 0 ? 0 : end;
}

/* With a `cause`, the end is that rig error. */
static int record_end(const struct job *job, const struct slot *slot, const char *cause,
		      struct run_end_event run_end, struct problem *problem)
{
	char *path = job_timeline_path(job, slot);
	int64_t time_ns = 0;
	int64_t end = find_open_end(path, &time_ns);
	struct timeline_writer *writer;
	struct recorder *recorder;

	make_slot_folder(job, slot, problem);
	if (!resume_has_whole_line(path))
		unlink(path);
	writer = timeline_writer_open(path, end, problem);
	free(path);
	if (!writer)
		return -1;
	recorder = recorder_new(writer, NULL);
	if (!end)
		record_opening(recorder, job, slot);
	if (cause)
		opening_record_stop(recorder, time_ns, cause);
	else
		recorder_put(recorder, &(struct event){ .kind = EVENT_RUN_END,
							.when = span_at(time_ns),
							.run_end = run_end });
	recorder_free(recorder);
	return timeline_writer_close(writer, problem);
}

int slot_record_death(const struct job *job, const struct slot *slot, const char *cause,
		      struct problem *problem)
{
	return record_end(job, slot, cause, (struct run_end_event){ 0 }, problem);
}

int slot_record_missed_turn(const struct job *job, const struct slot *slot,
			    struct run_end_event end, struct problem *problem)
{
	return record_end(job, slot, NULL, end, problem);
}
