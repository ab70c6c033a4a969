/* Which actions have been seen in which states of the drive, going by the timeline alone. */
#pragma once

#include "harness/timeline/event.h"

enum phase {
	PHASE_RUNNING,
	PHASE_WRITING,
	/* Running, with commands in flight: in band; out of band. */
	PHASE_COMMANDED,
	PHASE_MANAGED,
	PHASE_DISABLED,
	PHASE_SHUTTING_DOWN,
	PHASE_SHUT_DOWN,
	/* At 01b or 10b, after a media command with ISH was sent. */
	PHASE_WOKEN,
	PHASE_IN_RESET,
	/* PLN# is asserted: PLA# has not been released yet; it has. */
	PHASE_PLN,
	PHASE_VAULTED,
	/* PLN# has been released, and the controller has not been reset since. */
	PHASE_RELEASED,
	PHASE_OFF,
	PHASE_COUNT,
};

enum action {
	ACTION_SHUTDOWN,
	ACTION_ABRUPT_SHUTDOWN,
	ACTION_SUBSYSTEM_SHUTDOWN,
	ACTION_ENABLE,
	ACTION_DISABLE,
	ACTION_FUNCTION_RESET,
	ACTION_SUBSYSTEM_RESET,
	ACTION_PERST,
	ACTION_MEDIA_COMMAND,
	ACTION_ISH_COMMAND,
	ACTION_OTHER_OOB,
	ACTION_PRIMITIVE,
	ACTION_FRU,
	ACTION_IN_BAND,
	ACTION_LOAD,
	ACTION_PLN,
	ACTION_PLN_RELEASE,
	ACTION_CUT,
	ACTION_POWER_ON,
	ACTION_COUNT,
};

const char *phase_name(enum phase phase);
const char *action_name(enum action action);

struct coverage {
	/* How often a scenario meant to reach each pair, and how often the timeline shows it. */
	uint64_t planned[PHASE_COUNT][ACTION_COUNT];
	uint64_t reached[PHASE_COUNT][ACTION_COUNT];

	/* The first controller's state. All zero is a disabled drive with power. */
	struct {
		uint32_t csts;
		bool off;
		bool perst;
		bool pln;
		bool vaulted;
		bool released;
		bool woken;
		bool writing;
		/* The load has ended with writes in flight, as it does just before a reset. */
		bool abandoned;
		int commands;
		bool managed;
		/* The action that the request on its way will be, once it has gone out. */
		enum action request;
	} seen;
};

void coverage_follow(struct coverage *coverage, const struct event *event);
