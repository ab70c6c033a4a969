/*
 * The step language by hand, in a slot's process. A thread of its own has the terminal, so that
 * neither typing nor printing can pause the sampling.
 */
#pragma once

#include "harness/runner/session.h"

#define SHELL_CASE_NAME "shell"

struct shell_setup {
	const struct slot *slot;
	/* The run's folder. */
	const char *out;
	const volatile sig_atomic_t *signal;
	atomic_ulong *heartbeat;
	/* Returns once nothing else prints. It is called on the shell's own thread. */
	void (*await_terminal)(void *context);
	void *context;
};

struct shell_ending {
	/* The signal that ended it, or 0. */
	int signal;
	/* A line from a file or a pipe could not be taken. */
	bool bad_input;
};

struct shell;

/* Whether a person is typing. Ctrl-C then cancels a line or a step, and does not end the shell. */
bool shell_is_interactive(void);

/*
 * Reads and prints nothing yet. Call it before a real rig is opened, or its thread would inherit
 * the sampler's processor.
 */
struct shell *shell_new(const struct shell_setup *setup, struct problem *problem);

/* For a recorder that is not yet in the background. */
void shell_follow(struct shell *shell, struct recorder *recorder);

/* Each runs what is typed until the input or the session ends. The first begins the session. */
void shell_serve_new(struct shell *shell, struct session *session);
void shell_serve_after_failure(struct shell *shell, struct session *session);

/* Prints what is left, and frees it. The recorder must be gone. */
struct shell_ending shell_close(struct shell *shell);
