/* The levels and commands of the latest case, as a logic analyser would hold them. */
#pragma once

#include "harness/rules/results.h"

enum pin_signal {
	SIGNAL_MAIN_POWER,
	SIGNAL_AUX_POWER,
	SIGNAL_PERST,
	SIGNAL_PLN,
	SIGNAL_PLA,
	PIN_SIGNALS,
};

enum field_signal {
	FIELD_LINK,
	FIELD_EN,
	FIELD_SHN,
	FIELD_RDY,
	FIELD_SHST,
	FIELD_ST,
	FIELD_SIGNALS,
};

/* The pins, then each controller's fields. */
#define SIGNAL_COUNT (PIN_SIGNALS + FIELD_SIGNALS * TIMELINE_MAX_CONTROLLERS)
#define LEVEL_UNKNOWN (-1)

struct signal_info {
	const char *label;
	/* Fit for a VCD file. */
	const char *identifier;
	int bits;
	/* -1 for a pin. */
	int controller;
	/* Worth a lane only in a case in which it changes. */
	bool minor;
};

struct signal_info signal_info(int signal);
bool signal_is_wired(int signal, const struct run_event *run);

/* Pins are at their electrical level, so PLN# is 0 when asserted. */
struct level_change {
	struct span when;
	int signal;
	int level;
};

enum lane {
	LANE_LOAD,
	LANE_IN_BAND,
	LANE_OOB_SLOT_0,
	LANE_OOB_SLOT_1,
	LANE_FRU,
	LANE_COUNT,
};

enum bar_outcome {
	BAR_UNANSWERED,
	BAR_SUCCESS,
	/* With an NVMe status, or with an NVMe-MI one. */
	BAR_REFUSED,
	BAR_REFUSED_BY_ENDPOINT,
};

/* A command, a load or a FRU read. */
struct bar {
	enum lane lane;
	/* `last_ns` is NEVER_NS if it had not ended when the case did. */
	struct span when;
	/* The end of an out-of-band request; else the bar's start. */
	int64_t sent_ns;
	enum bar_outcome outcome;
	uint16_t status;
	/* In band it is OOB_ADMIN, and `io` marks a command of an I/O queue. */
	enum oob_type type;
	uint8_t opcode;
	/* The low byte of CDW10: a log page or a feature. */
	uint8_t selector;
	bool io;
	bool ish;
	int controller;
	/* A command's id; a load's acknowledged writes. */
	uint64_t number;
};

struct trace {
	/* It starts where the previous case ended, since a finding may fall between the two. */
	int64_t start_ns;
	int initial[SIGNAL_COUNT];
	/* In time order for any one signal, with spans that do not overlap. */
	struct level_change *changes;
	size_t change_count;
	/* In the order in which they began. */
	struct bar *bars;
	size_t bar_count;
	/* When the latest attempt began. */
	int64_t attempt_ns;
	/* When it ran out of room, after which it kept nothing; or NEVER_NS. */
	int64_t full_ns;

	bool case_ended;
	int level[SIGNAL_COUNT];
	int64_t changed_ns[SIGNAL_COUNT];
	size_t change_room;
	size_t bar_room;
};

struct trace *trace_new(void);
void trace_event(struct trace *trace, const struct event *event);
void trace_free(struct trace *trace);

/* The time to show for a case: its own, and what came before it if a finding lies there. */
struct span trace_extent(const struct trace *trace, const struct case_result *result);
