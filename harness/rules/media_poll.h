/* What the polls after a power-on say of the namespace. */
#pragma once

#include "harness/rules/state/world.h"

/* NSTAT.IOI in Identify CNS 08h. */
enum io_impact {
	IOI_UNREPORTED,
	IOI_RESERVED,
	IOI_NORMAL,
	IOI_DEGRADED,
};

struct media_poll {
	/* NULL unless the event is the answer to a Read or to Identify CNS 08h, and tells. */
	const struct inband *command;
	bool by_read;
	bool ready;
	/* Only from Identify. */
	enum io_impact impact;
};

struct media_poll media_poll_of(const struct world *world, const struct event *event);

/* "a Read got status 82h", "NRDY read 0" or "IOI read 11b". */
const char *media_poll_complaint(const struct media_poll *poll);

/* At a power-on: whether every controller had finished a shutdown when power went. */
bool last_cut_was_clean(const struct world *world);

/* Whether the event is the write that sets CC.EN. */
bool event_enables(const struct world *world, const struct event *event);

/* Whether the event is the start of a reset, of a cut or of a shutdown, on any controller. */
bool event_stops_a_controller(const struct world *world, const struct event *event);
