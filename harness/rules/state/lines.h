/* The rails and pins. Each track is TRACK_YES while the rail is on or the pin asserted. */
#pragma once

#include "harness/rules/state/track.h"
#include "harness/timeline/event.h"

struct lines {
	/* As the drive has it, from SWITCH to POWER. */
	struct track power;
	struct track aux_power;
	struct track perst;
	struct track pln;
	struct track pla;
	/* When main power was last told to switch. */
	int64_t power_switched_ns;
};

void lines_init(struct lines *lines);

/* True if the event is a loss of main power. */
bool lines_update(struct lines *lines, const struct event *event);

/* Both rails were on throughout, and had been for the second that NVMe-MI 8.1 allows. */
bool lines_power_settled(const struct lines *lines, struct span span);
