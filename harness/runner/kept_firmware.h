/* The firmware that the run found, and what its Firmware Commit commands have done since. */
#pragma once

#include "harness/pages/operation_logs.h"
#include "harness/runner/session.h"

struct kept_firmware {
	/* Log 03h before the first commit. */
	bool has_first;
	struct firmware_log first;
	/* As the latest case with a commit found it; or 0. */
	int active_slot;
	/* A commit has been sent: in this run; since the endpoint was last set up for it. */
	bool committed;
	bool may_have_reset_endpoint;
	/* An image waits for more than a Controller Reset. */
	bool awaits_wider_reset;
};

/* Reads log 03h, if the drive takes commands. */
void kept_firmware_read(struct session *session);

/* Commits the first image again, if another runs and a slot still holds it. True if it did. */
bool kept_firmware_recommit(struct session *session);

/* A reset that activates an image may have reset the endpoint too, so it is set up again. */
void kept_firmware_forget_endpoint(struct session *session);

void kept_firmware_on_event(struct session *session, const struct event *event);
