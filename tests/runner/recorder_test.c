#include <semaphore.h>

#include "harness/runner/recorder.h"
#include "tests/support/test.h"

#define EVENTS 10000

/* A tap runs on the thread that writes the timeline, so one that blocks stands for a stuck disk. */
struct stuck_tap {
	struct recorder_tap tap;
	sem_t entered;
	sem_t freed;
	int64_t count;
	bool in_order;
};

static void take(struct recorder_tap *tap, const struct event *event)
{
	struct stuck_tap *stuck = (struct stuck_tap *)tap;

	if (stuck->count == 0) {
		sem_post(&stuck->entered);
		sem_wait(&stuck->freed);
	}
	stuck->in_order &= event->when.first_ns == stuck->count++;
}

static void put_step(struct recorder *recorder, int64_t at_ns)
{
	recorder_put(recorder,
		     &(struct event){ .kind = EVENT_STEP, .when = span_at(at_ns), .step = { "" } });
}

TEST(a_stuck_disk_neither_holds_up_the_sampler_nor_loses_an_event)
{
	struct stuck_tap stuck = { .tap.event = take, .in_order = true };
	struct recorder *recorder = recorder_new(NULL, &stuck.tap);
	struct problem problem;

	sem_init(&stuck.entered, 0, 0);
	sem_init(&stuck.freed, 0, 0);
	recorder_go_background(recorder);
	put_step(recorder, 0);
	sem_wait(&stuck.entered);

	for (int64_t at_ns = 1; at_ns < EVENTS; at_ns++)
		put_step(recorder, at_ns);
	recorder_flush(recorder, true);
	ck_assert_int_eq(recorder_settled(recorder, &problem), 0);

	sem_post(&stuck.freed);
	recorder_free(recorder);
	ck_assert_int_eq(stuck.count, EVENTS);
	ck_assert(stuck.in_order);
}
