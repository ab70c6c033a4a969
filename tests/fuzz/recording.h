/* Seeds from real runs of built-in cases on the virtual drive. */
#pragma once

#include "harness/timeline/event.h"
#include "tests/fuzz/target.h"

/* Adds a short timeline for each of several different cases. */
void recorded_timelines(struct corpus *seeds);

/* Gives `take` every event of those timelines. */
void recorded_events(struct corpus *seeds,
		     void (*take)(struct corpus *seeds, const struct event *event));
