/* How long PLA# stays asserted. */
#pragma once

#include "harness/rules/signal/rules.h"

/* An overrun that waits for the event log, where a hardware failure would excuse it. */
struct overrun {
	bool pending;
	bool excused;
	struct episode episode;
};

void judge_vault_time(const struct scene *scene, struct overrun *overrun,
		      const struct episode *episode);
void overrun_update(const struct scene *scene, struct overrun *overrun, const struct event *event);
