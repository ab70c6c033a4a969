/* What passes between the shell's threads: requests to the session, and text for the terminal. */
#pragma once

#include <stdatomic.h>
#include <stdio.h>

#include "harness/plan/case/case.h"

enum shell_request_kind {
	/* The reply is why these steps cannot run here, or "". */
	REQUEST_CHECK,
	REQUEST_RUN,
	REQUEST_STATUS,
	REQUEST_END,
};

struct shell_request {
	enum shell_request_kind kind;
	const struct test_case *steps;
	struct problem reply;
};

enum shell_phase {
	SHELL_WAITING,
	SHELL_OPEN,
	/* The session takes no more requests, and is done with the last. */
	SHELL_OVER,
};

struct channel;

struct channel *channel_new(struct problem *problem);
void channel_free(struct channel *channel);

enum shell_phase channel_phase(const struct channel *channel);
void channel_set_phase(struct channel *channel, enum shell_phase phase);

/* Any thread may print between these two. Neither waits for the terminal. */
FILE *channel_begin_text(struct channel *channel);
void channel_end_text(struct channel *channel);

/* For the session's thread. */

/* The request that waits, or NULL. With `may_sleep` it first waits a moment for one. */
struct shell_request *channel_next_request(struct channel *channel, bool may_sleep);
void channel_answer(struct channel *channel);
const atomic_bool *channel_cancel_flag(const struct channel *channel);

/* For the terminal's thread. */

/* The request must last until it is answered, or the phase is SHELL_OVER. */
void channel_post(struct channel *channel, struct shell_request *request);
bool channel_is_answered(const struct channel *channel);
/* Stops the steps of the request that is being served. */
void channel_cancel(struct channel *channel);

/* What has been printed since the last call, which the caller frees; or NULL. */
char *channel_take_text(struct channel *channel);

/* Waits a moment at most for text, an answer or another phase. True if `input`, unless it is -1,
 * can be read. */
bool channel_wait(struct channel *channel, int input);
