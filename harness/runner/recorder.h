/* Takes a slot's events to its timeline and to the judge that follows the run live. */
#pragma once

#include "harness/rules/judge/judge.h"
#include "harness/timeline/file.h"

/* What a run needs of a case's result, kept beyond the judge's next event. */
struct case_summary {
	enum verdict verdict;
	bool waived;
	struct problem reason;
};

/* Either function may be NULL. They are called on the thread that judges. */
struct recorder_tap {
	void (*event)(struct recorder_tap *tap, const struct event *event);
	void (*case_ended)(struct recorder_tap *tap, const struct case_result *result);
};

struct recorder;

/* `writer` and `tap` get every event; either may be NULL. */
struct recorder *recorder_new(struct timeline_writer *writer, struct recorder_tap *tap);

/* Gives a recorder that is not yet in the background its writer, for the events from now on. */
void recorder_set_writer(struct recorder *recorder, struct timeline_writer *writer);

/* The same for its tap. */
void recorder_set_tap(struct recorder *recorder, struct recorder_tap *tap);

/*
 * Moves all of its work to another thread, so that no disk can hold up the caller. Call it before
 * a real rig is opened, or that thread would inherit the sampler's processor and priority.
 */
void recorder_go_background(struct recorder *recorder);

/* Delivers what is left first. It does not close the writer. */
void recorder_free(struct recorder *recorder);

void recorder_put(struct recorder *recorder, const struct event *event);

/* Starts to hand all events so far to the kernel or, if `durable`, to the disk. */
void recorder_flush(struct recorder *recorder, bool durable);

/* Returns 1 once every event and flush is done, 0 until then, and -1 if the timeline failed. */
int recorder_settled(struct recorder *recorder, struct problem *problem);

/* These two are for use while it is settled. */
struct judge *recorder_judge(struct recorder *recorder);
/* How the latest case ended. */
const struct case_summary *recorder_last_case(struct recorder *recorder);
