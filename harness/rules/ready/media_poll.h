/* What the polls after a power-on say of the namespace. */
#pragma once

#include "harness/pages/namespace_status.h"
#include "harness/rules/state/world.h"

struct media_poll {
	/*
	 * NULL unless the event completes a Read or an Identify CNS 08h that shows the namespace's
	 * state.
	 */
	const struct inband *command;
	bool by_read;
	bool ready;
	/* Only from Identify. */
	enum io_impact impact;
};

struct media_poll media_poll_of_completion(const struct inband *command, const struct event *event);

static inline struct media_poll media_poll_of(const struct world *world, const struct event *event)
{
	if (event->kind != EVENT_COMPLETE || !world->changes.command)
		return (struct media_poll){ 0 };
	return media_poll_of_completion(world->changes.command, event);
}

/* "a Read got status 82h", "NRDY read 0" or "IOI read 11b". */
const char *media_poll_complaint(const struct media_poll *poll);
