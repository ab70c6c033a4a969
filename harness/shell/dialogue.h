/* The terminal's side of the shell: it reads lines, has the session run them, and prints. */
#pragma once

#include "harness/shell/channel.h"
#include "harness/shell/shell.h"
#include "harness/shell/typed_case.h"

struct dialogue {
	struct shell_setup setup;
	struct channel *channel;
	struct typed_case *typed;
	FILE *out;
	/* As in `struct shell_ending`. */
	atomic_bool bad_input;
};

/* The whole life of its thread. It returns once the phase is SHELL_OVER. */
void dialogue_run(struct dialogue *dialogue);
