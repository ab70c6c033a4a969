/* The slots of a bench file. */
#pragma once

#include "drivers/model/call_watch.h"
#include "drivers/qemu/qemu_settings.h"
#include "drivers/wiring.h"
#include "fixtures/virtual/settings/settings.h"
#include "harness/plan/yaml/pool.h"
#include "harness/timeline/event_run.h"
#include "harness/util/problem.h"

#define DEFAULT_RETURN_TIMEOUT_NS (30 * NS_PER_S)
#define VIRTUAL_OFF_TIME_NS NS_PER_S
#define SLOT_SERIAL_BYTES 20

/* The only blocks ever written. */
struct scratch {
	/* 0 if the slot has none. */
	uint32_t nsid;
	uint64_t first_block;
	uint64_t blocks;
};

/* What a slot's `allow` can permit outside its scratch area, as bit numbers. */
enum permission {
	PERMIT_RAW,
	PERMIT_FORMAT,
	PERMIT_SANITIZE,
	PERMIT_FIRMWARE,
	PERMIT_COUNT,
};

/* A drive model in a shared library. */
struct model_settings {
	const char *library;
	const char *options;
	/* Of the library's file when the bench was read; 0 if there was none. */
	uint64_t checksum;
	/* Set by the process that loads the library; may be NULL. */
	struct call_watch *watch;
	/* What the wiring's serial number points to once the rig is open. */
	char serial[SLOT_SERIAL_BYTES + 1];
};

/* The drive's serial console. */
struct console_settings {
	/* NULL if the slot has none. */
	const char *device;
	int baud;
};

/* Plain data, whose strings the bench owns. */
struct slot {
	/* Safe as a folder's name, and unique in its bench. */
	const char *name;
	enum slot_kind kind;
	/* Each of these three is set only for its own kind. */
	struct virtual_settings settings;
	struct model_settings model;
	struct qemu_settings qemu;
	/* A model slot has only its slack here until its rig is open. */
	struct wiring wiring;
	/* Slots that give one name here are hit by each other's cuts. NULL for a supply of its own.
	 */
	const char *shared_supply;
	struct console_settings console;
	/* What to read in place of /dev/kmsg, or NULL. */
	const char *kernel_log;
	struct scratch scratch;
	struct declarations declares;
	/* Bit n is set for permission n. */
	unsigned allow;
	/* The path as the bench gives it, or NULL; and what `firmware-download` sends, if anything.
	 */
	const char *firmware_image_path;
	struct bytes firmware_image;
	/* How long power stays off. */
	int64_t off_time_ns;
	/* How long the drive has to come back after power-on. */
	int64_t return_timeout_ns;
	/* How long to wait for a shutdown; 0 for the larger of 60 s and twice RTD3E. */
	int64_t give_up_ns;
};

struct bench {
	/* The path as given, or "" for the built-in bench. */
	char *path;
	struct slot *slots;
	size_t slot_count;
	/* Holds all of the above. */
	struct pool pool;
};

/* With a NULL path, one default virtual slot. Returns NULL with "file:line:column: cause; fix". */
struct bench *bench_load(const char *path, struct problem *problem);

/* Drops every slot but the one of that name. `where` starts an error's message. */
int bench_keep_slot(struct bench *bench, const char *where, const char *name,
		    struct problem *problem);

/* As `bench_load`, for what a file at `path` holds. */
struct bench *bench_parse(const char *path, struct bytes content, struct problem *problem);

void bench_free(struct bench *bench);

/* Those of the rig that a slot of this kind runs in. */
const struct rig_traits *slot_traits(const struct slot *slot);

/* What the bench shows two slots to share, such as "a supply", so that they take turns; or NULL. */
const char *slots_shared_part(const struct slot *a, const struct slot *b);

bool slots_share_supply(const struct slot *a, const struct slot *b);

/* What follows its name on a terminal, such as " (simulated), a model slot". */
const char *slot_kind_label(const struct slot *slot);

/*
 * The slot that `virtual:` with these settled settings and no other key gives. It borrows `name`,
 * and its wiring may point into its own `settings`.
 */
void slot_from_settings(struct slot *slot, const char *name, const struct virtual_settings *model);
