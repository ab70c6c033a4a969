/* The events that frame a run: its bench, its drive and its cases. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "harness/util/bytes.h"
#include "harness/util/span.h"

#define TIMELINE_MAX_CONTROLLERS 4

enum declared {
	UNDECLARED,
	DECLARED_NO,
	DECLARED_YES,
};

enum ocp_revision {
	/* Not declared, not reported, or one whose text is not known. */
	OCP_REVISION_OTHER,
	OCP_REVISION_2_0,
	OCP_REVISION_2_6,
};

/* OCP section 13: the customer chooses each device profile setting, and no field reports it. */
enum ocp_setting {
	OCP_SETTING_UNDECLARED,
	OCP_SETTING_A,
	OCP_SETTING_B,
};

/* What the vendor states where the specification leaves a choice. */
struct declarations {
	enum declared ish;
	/* YES is `media_after_ish: returns`; NO is `stays-awake`. */
	enum declared media_returns;
	/* 0 if undeclared. */
	int64_t media_returns_within_ns;
	enum declared logs_unsafe_shutdowns;
	enum declared pla;
	/* YES is `epf_port: enabled`; NO is `disabled`. */
	enum declared epf_port_enabled;
	enum declared ocp;
	enum ocp_revision ocp_revision;
	/* The device profile: DP-CFG-8, DP-CFG-9 and DP-CFG-10. */
	enum ocp_setting ocp_identify;
	enum ocp_setting ocp_io;
	enum ocp_setting ocp_ready;
};

/* What is under test. */
enum slot_kind {
	/* A drive on a PCIe link of this host. */
	SLOT_HARDWARE,
	/* The built-in virtual drive. */
	SLOT_VIRTUAL,
	/* A drive model in a shared library. */
	SLOT_MODEL,
	/* QEMU's NVMe controller, with no guest. */
	SLOT_QEMU,
	SLOT_KIND_COUNT,
};

/* "hardware", "virtual", "model" or "qemu". */
const char *slot_kind_name(enum slot_kind kind);

/* The first line of every timeline. */
struct run_event {
	int format;
	const char *version;
	const char *slot;
	/* All slots of the run, with a slash between them; or "". */
	const char *slots;
	enum slot_kind kind;
	/* True for every kind but hardware. Format 1 has only this. */
	bool simulated;
	/* The campaign's name. */
	const char *campaign;
	/* A digest of its cases and their steps. */
	const char *campaign_digest;
	/* The bench's path, or "". */
	const char *bench;
	/* The shell command that repeats the run, without its --shard; or "". */
	const char *command;
	/* A digest of the drive and the declarations as the bench gives them, for `--resume`. */
	const char *drive_digest;
	uint64_t seed;
	bool strict;
	/* Counted from 1. An unsharded run is 1 of 1. */
	int shard;
	int shards;
	/* How many cases this timeline is to hold; 0 if a duration decides. */
	uint64_t planned_cases;
	/* The wall clock at time 0. It is 0 in virtual time, where timelines repeat exactly. */
	int64_t started_unix_ms;

	int controllers;
	/* How the endpoint is reached, such as "i2c-dev"; "" if it is not. */
	const char *management;
	bool has_fru;
	bool has_power;
	bool has_aux_power;
	bool has_pln;
	bool has_perst;
	bool has_pla;
	bool has_power_sense;
	bool has_scratch;
	uint32_t bus_hz;
	/* The bench's `command_gap`: the least time from a response to the next request. */
	int64_t command_gap_ns;
	/* As in the bench's `slack`. Spans already include what applies to them. */
	int64_t relay_slack_ns;
	int64_t adapter_slack_ns;
	int64_t line_slack_ns;
	int64_t pls_entry_slack_ns;
	/* False if that is the default. */
	bool pls_entry_given;
	struct declarations declares;
};

/* A failure that the campaign expects. These follow the first line. */
struct waiver_event {
	const char *rule;
	/* Matched against a case's name, with or without its parameters; * matches anything. */
	const char *cases;
	const char *reason;
};

/* One for each controller once it has first been enabled, and again after RESUME. */
struct identity_event {
	/* The 4096 bytes of Identify Controller. */
	struct bytes identify;
	uint64_t cap;
	/* 0 before NVMe 2.0. */
	uint32_t crto;
	/* The NVMe-MI version; 0.0 if no endpoint answered. */
	uint8_t mi_major;
	uint8_t mi_minor;
	/* How long the harness waits for a controller shutdown. */
	int64_t give_up_ns;
	/* How long it waits for a subsystem shutdown. */
	int64_t subsystem_give_up_ns;
	/* The least time that the run keeps from a response to the next request. */
	int64_t command_gap_ns;
	/* MUT, MERIMTO and MERWMTO from the VPD. Each is 0 if the drive gives none. */
	int64_t endpoint_unresponsive_ns;
	int64_t endpoint_ready_ns;
	int64_t endpoint_media_ready_ns;
	/* The VPD has an NVM Subsystem Element Descriptor, and this is its M2WAS. */
	bool endpoint_described;
	uint8_t endpoint_aux_support;
	/* The endpoint's Optionally Supported Command List for this controller, if it gave one. */
	struct bytes optional_commands;
	/* The endpoint has the Shutdown Status event, and the adapter can receive it. */
	bool has_shutdown_aem;
};

/* The action that a case has to get into SHST 01b. */
enum window {
	WINDOW_NONE,
	WINDOW_OOB,
	WINDOW_FRU,
	WINDOW_PLN,
	WINDOW_RESET,
	WINDOW_CUT,
	WINDOW_COUNT,
};

struct case_begin_event {
	/* With its parameters, as ish/wakes-media[kind=normal]. */
	const char *name;
	const char *about;
	/* Rule names, with a space between them. */
	const char *covers;
	/* What to give `lastgasp run` for this case: a built-in name or a path. */
	const char *source;
	/* Its place in the whole campaign, from 0. */
	uint64_t ordinal;
	/* The repeat that it belongs to, from 1. */
	uint64_t round;
	enum window during_shutdown;
};

struct attempt_event {
	/* From 1. */
	int number;
};

struct step_event {
	const char *text;
};

enum console_source {
	CONSOLE_SERIAL,
	CONSOLE_KERNEL,
	CONSOLE_SOURCE_COUNT,
};

/* "console" or "kernel". */
const char *console_source_name(enum console_source source);

/* Its span is when the host received the end of the line. */
struct console_event {
	enum console_source source;
	const char *text;
	/* The text is the harness's own, about that source. */
	bool is_note;
};

enum case_outcome {
	CASE_RAN,
	/* The bench or the drive lacks something that the steps need. */
	CASE_SKIPPED,
	CASE_RIG_ERROR,
	CASE_INTERRUPTED,
};

/* The gaps between one CSTS read and the next. */
struct sampling {
	uint64_t reads;
	int64_t median_ns;
	int64_t p99_ns;
	int64_t worst_ns;
};

struct case_end_event {
	enum case_outcome outcome;
	/*
	 * Why the case did not run or, if it ran, what a step timed out waiting for. Otherwise "".
	 */
	const char *reason;
	/* The case was left unfinished, and RESUME follows. Not stored: the reader sets it. */
	bool resumed;
};

struct resume_event {
	/* The wall clock at this event. Times go on from the last one recorded. */
	int64_t unix_ms;
};

/*
 * The rig has failed, or the rig and the drive cannot be told apart as the cause. Inside a case it
 * makes that case an error; outside, the slot. The run may go on without the part that failed.
 */
struct rig_error_event {
	const char *text;
};

enum run_outcome {
	RUN_FINISHED,
	RUN_STOPPED_AT_FAILURE,
	RUN_RIG_ERROR,
	RUN_INTERRUPTED,
	/* The drive did not come back, even after further power cycles. */
	RUN_DRIVE_LOST,
};

/* A timeline without one was cut short by a crash. */
struct run_end_event {
	enum run_outcome outcome;
	/* The signal that interrupted it, or 0. */
	int signal;
	struct sampling sampling;
};
