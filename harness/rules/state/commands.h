/* In-band commands, and the features that they show or set. */
#pragma once

#include "harness/rules/state/track.h"
#include "harness/timeline/event.h"

#define COMMANDS_KEPT 256

struct inband {
	int controller;
	/* `submit.id` tells whether this place still holds the command that was asked for. */
	struct submit_event submit;
	struct span submitted;
	bool used;
	/* A command that timed out may still complete. */
	bool given_up;
	bool timed_out;
	bool complete;
	uint16_t status;
	uint32_t result;
	struct span completed;
};

/* The values of PLSM, as a set. */
enum {
	MODE_OFF = 1 << 0,
	MODE_EPF = 1 << 1,
	MODE_FQ = 1 << 2,
	MODE_RESERVED = 1 << 3,
};

struct commands {
	struct inband recent[TIMELINE_MAX_CONTROLLERS][COMMANDS_KEPT];
	/* Feature 1Bh. Unknown from any reset until it is read or set. */
	struct track pls_mode;
	/* Feature 02h as the host read or set it, likewise: bit n is power state n. */
	struct track power_state[TIMELINE_MAX_CONTROLLERS];
};

struct world;

void commands_init(struct commands *commands);
void commands_update(struct world *world, const struct event *event);

/* Whether the command is a Set Features of that feature. */
bool inband_sets_feature(const struct inband *command, uint8_t feature);
/* Whether it is a Get Features of that feature's current value. */
bool inband_gets_feature(const struct inband *command, uint8_t feature);
/* Whether it has read that log from its start, with success. */
bool inband_read_log(const struct inband *command, uint8_t log);
/* A step may give a Get Log Page a longer buffer than its NUMD. This leaves out the rest. */
struct bytes inband_returned(const struct inband *command, struct bytes buffer);
