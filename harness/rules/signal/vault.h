/* How long PLA# stays asserted. */
#pragma once

#include "harness/rules/signal/rules.h"

/* An overrun that waits for the event log, where a hardware failure would excuse it. */
struct overrun {
	bool pending;
	bool excused;
	struct episode episode;
};

/* The first of each mode since the log was read. */
struct overruns {
	struct overrun epf;
	struct overrun fq;
};

void judge_vault_time(const struct scene *scene, struct overruns *overruns,
		      const struct episode *episode);
void overruns_update(const struct scene *scene, struct overruns *overruns,
		     const struct event *event);
