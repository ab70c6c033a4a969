/* Losing and regaining the PCIe link. */
#pragma once

#include "harness/runner/session.h"

/* What takes the link away. */
enum link_loss {
	/* Whatever came before the run. */
	LINK_LOSS_UNKNOWN,
	LINK_LOSS_POWER,
	LINK_LOSS_PERST,
	LINK_LOSS_FUNCTION_RESET,
	LINK_LOSS_SUBSYSTEM_RESET,
};

struct link_history {
	/* Bit n is set once the link has come back after cause n of `enum link_loss`. */
	unsigned came_back_after;
	/* The drive has been blamed for a link that is still away. */
	bool stayed_away;
	/* When a function last came back. */
	int64_t resumed_ns;
	/* As in LINK, by function. */
	int64_t config_silent_ns[RIG_MAX_FUNCTIONS];
};

/* Drops what the host holds for these controllers, once a reset or a cut has taken it from them. */
void link_forget(struct session *session, unsigned controllers);

/* Waits for these functions to answer. If they do not, it names the stage in `why_not`. */
bool link_await(struct session *session, unsigned controllers, int64_t timeout_ns,
		struct link_state *states, struct problem *why_not);

/* Records LINK for functions that `link_await` has brought up, and samples them again. */
void link_resume(struct session *session, unsigned controllers, const struct link_state *states,
		 int64_t since_ns);

/*
 * Waits for the link after a reset, and resumes it. A function that stays away is handled by
 * `link_blame`, unless Emergency Power Fail may have disabled its port.
 */
bool link_regain(struct session *session, unsigned controllers, int64_t since_ns,
		 enum link_loss cause);

/*
 * Lays the blame for a link that `link_await` did not get back. It is the drive's if the link has
 * come back after the same cause before, since that proves the rig; otherwise it ends the run.
 */
void link_blame(struct session *session, enum link_loss cause, const struct link_state *states,
		int64_t since_ns, const char *why_not);

/* Waits for registers that have only just begun to read all ones. */
void link_await_blink(struct session *session);

void link_note_power_on(struct session *session, bool came_back);

/*
 * A function whose link has dropped and returned reads all ones until the host has set it up again.
 * This tries that for up to 2 s, with no reset. True if every function answers.
 */
bool link_look_for_lost(struct session *session, int64_t deadline_ns);
