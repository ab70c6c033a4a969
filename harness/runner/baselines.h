/* What out-of-band commands get at SHST 00b, which the rules compare later answers with. */
#pragma once

#include "harness/runner/session.h"

#define MAX_BASELINES 96

/* A request that has been sent at SHST 00b for comparison. */
struct sent_baseline {
	uint64_t key;
	/* What it got, if that was not success; or "". */
	char refusal[96];
};

struct sent_baselines {
	/* The oldest is overwritten once it is full. */
	struct sent_baseline ring[MAX_BASELINES];
	size_t count;
	bool has_fru;
};

/* What one of the case's Admin commands got at SHST 00b, if that was not success; or NULL. */
const char *baselines_refusal(const struct session *session, const struct test_case *test_case);

/* Sends each command of the case that has not yet been seen at SHST 00b, for rules to compare. */
void baselines_take(struct session *session, const struct test_case *test_case);

/* The drive may now answer differently, so later cases take theirs afresh. */
void baselines_forget(struct session *session);

/*
 * For a command that was typed, and got this response or none. In normal operation it is its own
 * baseline. In a shutdown, it notes a miss if the rules cannot judge the answer for lack of one.
 */
void baselines_note_by_hand(struct session *session, const struct step *step,
			    const struct oob_response_event *response);
