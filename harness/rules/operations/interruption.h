/* What has happened to a controller since an operation was last seen. */
#pragma once

#include "harness/rules/evidence.h"

struct interruption {
	/* The RESETTING_ kinds that the controller has surely been through. */
	uint32_t resets;
	/* Another controller was reset, or this one in a way that the timeline does not show. */
	bool unknown_reset;
	bool shutdown;
	bool pln;
	/* When the latest of all these was. */
	int64_t at_ns;
};

void interruption_follow(struct interruption *interruption, const struct world *world,
			 const struct event *event, int controller);
bool interruption_happened(const struct interruption *interruption);
/* "a power cycle": the greatest thing that happened. */
const char *interruption_text(const struct interruption *interruption);
/* Notes that, and the event that showed the flaw. */
void interruption_note(struct finding *finding, const struct interruption *interruption,
		       const struct event *event, const char *seen);
