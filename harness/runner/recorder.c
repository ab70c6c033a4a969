#include "harness/runner/recorder.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <time.h>

#include "harness/timeline/copy.h"
#include "harness/util/memory.h"
#include "harness/util/monotonic.h"

/* The worker polls, so that handing it an event costs the sampler no system call. A flush wakes it.
 */
#define WORKER_IDLE_NS (10 * NS_PER_MS)

/* An event or, if there is none, a flush. */
struct recorder_job {
	struct recorder_job *next;
	struct event *event;
	bool durable;
};

struct recorder {
	struct timeline_writer *writer;
	struct recorder_tap *tap;
	struct judge *judge;
	struct case_summary last_case;
	bool failed;
	struct problem failure;

	bool background;
	pthread_t worker;
	sem_t wakeup;
	/* Newest first. */
	struct recorder_job *_Atomic jobs;
	atomic_size_t outstanding;
	atomic_bool closing;
};

static void deliver(struct recorder *recorder, const struct event *event)
{
	const struct case_result *result;

	if (recorder->writer)
		timeline_writer_put(recorder->writer, event);
	if (recorder->tap && recorder->tap->event)
		recorder->tap->event(recorder->tap, event);
	result = judge_event(recorder->judge, event);
	if (!result)
		return;
	recorder->last_case.verdict = result->verdict;
	recorder->last_case.waived = result->waived;
	problem_say(&recorder->last_case.reason, "%s", result->reason);
	if (recorder->tap && recorder->tap->case_ended)
		recorder->tap->case_ended(recorder->tap, result);
}

static void flush(struct recorder *recorder, bool durable)
{
	if (recorder->writer && !recorder->failed)
		recorder->failed =
			timeline_writer_flush(recorder->writer, durable, &recorder->failure) < 0;
}

static struct recorder_job *oldest_first(struct recorder_job *newest)
{
	struct recorder_job *oldest = NULL;

	while (newest) {
		struct recorder_job *next = newest->next;

		newest->next = oldest;
		oldest = newest;
		newest = next;
	}
	return oldest;
}

static void run_errands(struct recorder *recorder)
{
	struct recorder_job *job = oldest_first(atomic_exchange(&recorder->jobs, NULL));
	bool durable = false;
	size_t count = 0;

	for (; job; count++) {
		struct recorder_job *next = job->next;

		if (job->event)
			deliver(recorder, job->event);
		durable |= job->durable;
		free(job->event);
		free(job);
		job = next;
	}
	if (count)
		flush(recorder, durable);
	atomic_fetch_sub(&recorder->outstanding, count);
}

static void await_work(struct recorder *recorder)
{
	int64_t until_ns = monotonic_ns() + WORKER_IDLE_NS;

	sem_clockwait(&recorder->wakeup, CLOCK_MONOTONIC,
		      &(struct timespec){ until_ns / NS_PER_S, until_ns % NS_PER_S });
}

static void *work(void *argument)
{
	struct recorder *recorder = argument;

	while (!atomic_load(&recorder->closing)) {
		run_errands(recorder);
		await_work(recorder);
	}
	run_errands(recorder);
	return NULL;
}

static void hand_over(struct recorder *recorder, struct event *event, bool durable)
{
	struct recorder_job *job = must_alloc(1, sizeof(*job));

	job->event = event;
	job->durable = durable;
	job->next = atomic_load(&recorder->jobs);
	atomic_fetch_add(&recorder->outstanding, 1);
	while (!atomic_compare_exchange_weak(&recorder->jobs, &job->next, job))
		;
}

struct recorder *recorder_new(struct timeline_writer *writer, struct recorder_tap *tap)
{
	struct recorder *recorder = must_alloc(1, sizeof(*recorder));

	recorder->writer = writer;
	recorder->tap = tap;
	recorder->judge = judge_new();
	return recorder;
}

void recorder_set_writer(struct recorder *recorder, struct timeline_writer *writer)
{
	recorder->writer = writer;
}

void recorder_set_tap(struct recorder *recorder, struct recorder_tap *tap)
{
	recorder->tap = tap;
}

void recorder_go_background(struct recorder *recorder)
{
	sigset_t all;
	sigset_t before;

	sem_init(&recorder->wakeup, 0, 0);
	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	recorder->background = pthread_create(&recorder->worker, NULL, work, recorder) == 0;
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (!recorder->background) {
		recorder->failed = true;
		problem_say(&recorder->failure, "cannot start the thread that writes the timeline");
	}
}

void recorder_free(struct recorder *recorder)
{
	if (!recorder)
		return;
	if (recorder->background) {
		atomic_store(&recorder->closing, true);
		sem_post(&recorder->wakeup);
		pthread_join(recorder->worker, NULL);
		sem_destroy(&recorder->wakeup);
	}
	judge_free(recorder->judge);
	free(recorder);
}

void recorder_put(struct recorder *recorder, const struct event *event)
{
	if (recorder->background)
		hand_over(recorder, event_copy(event), false);
	else
		deliver(recorder, event);
}

void recorder_flush(struct recorder *recorder, bool durable)
{
	if (!recorder->background) {
		flush(recorder, durable);
		return;
	}
	hand_over(recorder, NULL, durable);
	sem_post(&recorder->wakeup);
}

int recorder_settled(struct recorder *recorder, struct problem *problem)
{
	if (atomic_load(&recorder->outstanding))
		return 0;
	if (!recorder->failed)
		return 1;
	*problem = recorder->failure;
	return -1;
}

struct judge *recorder_judge(struct recorder *recorder)
{
	return recorder->judge;
}

const struct case_summary *recorder_last_case(struct recorder *recorder)
{
	return &recorder->last_case;
}
