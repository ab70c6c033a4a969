/* What the commands of a case change in the drive, and what the run does about it afterwards. */
#pragma once

#include "harness/runner/kept_features.h"

struct alterations {
	/* The bits of Format NVM that keep the namespace as it is formatted, once they are known.
	 */
	bool knows_format;
	uint32_t format_cdw10;
	/* A step has sent these since the drive was last in the known state. */
	bool formatted;
	bool sanitized;
	/* A reset brings back the queues, and activates firmware before the next case can meet
	 * that. */
	bool needs_reset;
	/* A bit for each controller. */
	unsigned self_tested;
	/* The latest command on each path that erases blocks, or 0. */
	uint64_t erase_ids[TIMELINE_MAX_CONTROLLERS];
	uint64_t oob_erase_id;
	struct kept_features features;
};

/* Before the steps: reads what they are going to change, while the drive still takes commands. */
void alterations_prepare(struct session *session, const struct test_case *test_case);

/* Whether the step's command may be sent now. If not, that is a miss of the attempt. */
bool alterations_permit(struct session *session, const struct step *step);

/* Keeps what this Set Features would change, to restore it. False if it must not be sent. */
bool alterations_keep_feature(struct session *session, int controller, struct command_dwords set);

void alterations_on_event(struct session *session, const struct event *event);

/* Once the controllers run again: ends or waits out operations, and restores the features. */
void alterations_undo(struct session *session);

bool alterations_are_pending(const struct session *session);

/* Gives up the scratch area if a Format has changed the size of its blocks. */
void alterations_check_format(struct session *session);
