/* Whether a Sanitize, a Format or a Firmware Commit may be keeping the drive from other work. */
#pragma once

#include "harness/rules/state/track.h"
#include "harness/timeline/event.h"

struct operations {
	/* From a Sanitize command until it is refused, or log 81h shows no sanitize in progress. */
	struct track sanitizing;
	/* From a Format NVM command until one succeeds. An interrupted one promises nothing. */
	struct track formatting;
	/* From a Firmware Commit command until its answer, or the end of a reset. */
	struct track committing;
	/* What the first two were before the latest such command. */
	bool was_sanitizing;
	bool was_formatting;
	/* Such a command has been sent in this run. */
	bool ever_formatted;
	bool ever_committed;
	/* The latest Firmware Commit was sent out of band and is open, so a lesser reset leaves it.
	 */
	bool commit_is_out_of_band;
	/* A reset may activate firmware; it is known to take more than a Controller Reset. */
	bool activation_is_pending;
	bool activation_needs_more;
	/* The latest that a command which starts or ends an operation was sent or answered. */
	int64_t touched_ns;
};

struct world;

void operations_init(struct operations *operations);
void operations_update(struct world *world, const struct event *event);

bool world_maybe_formatting(const struct world *world, struct span span);
/* Any of the three. No text says how long a shutdown, or FQ, may then take. */
bool world_maybe_in_operation(const struct world *world, struct span span);
