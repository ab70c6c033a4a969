/* Stamped writes to the scratch area, the host's memory of them, and the read-back. */
#pragma once

#include "harness/nvme/controller.h"
#include "harness/pages/identify.h"
#include "harness/util/problem.h"

#define LOAD_USUAL_DEPTH 32
#define LOAD_MAX_DEPTH 1024
#define LOAD_MAX_QUEUES 16
/* In all queues together. */
#define LOAD_MAX_COMMANDS 2048
#define LOAD_MAX_BYTES_PER_WRITE (2U << 20)
#define LOAD_MAX_SIZES 8

struct load_area {
	uint32_t nsid;
	uint64_t first_block;
	uint64_t blocks;
};

struct load_shape {
	/* Deallocate and Write Zeroes count as writes. 0 runs until it is stopped. */
	uint32_t writes;
	/* Of each queue. */
	int depth;
	/* Rounded up to a block, and down to what the drive takes in one command. */
	uint32_t bytes_per_write;
	uint32_t flush_every;
	uint32_t fua_every;

	/* Each of the rest may be 0. Further sizes to draw from. */
	uint32_t other_bytes[LOAD_MAX_SIZES - 1];
	int queues;
	/* NULL for the one that `load_new` was given. */
	struct controller *controller;
	/* Of the scratch area. Without an area, the load keeps to a small window at the start. */
	int area_percent;
	int start_percent;
	bool sequential;
	/* Of all commands. */
	int read_percent;
	/* Of the writes. They are left out if the drive lacks the command. */
	int deallocate_percent;
	int zeroes_percent;
};

struct load;

/*
 * Identifies the namespace through an enabled controller. Returns NULL with the reason if the area
 * is not inside it, or if its format is one that cannot be stamped. `salt` tells this run's stamps
 * from those that an earlier run left.
 */
struct load *load_new(struct controller *controller, const struct identify *identify,
		      struct load_area area, uint64_t seed, uint64_t salt, struct clock_port *clock,
		      struct waiter *waiter, struct event_sink *sink, struct problem *why_not);
void load_free(struct load *load);

uint32_t load_block_bytes(const struct load *load);

/*
 * Whether a volatile write cache may be on, as it is taken to be at first. Say so before turning
 * it on, and say that it is off only once it is.
 */
void load_set_cache(struct load *load, bool enabled);

/*
 * Records LOAD_BEGIN and keeps the queue full from now on. False if there are no I/O queues. It
 * may first write and flush the blocks that it is going to use, so that their old content is known.
 */
bool load_start(struct load *load, const struct load_shape *shape);

/* Stamps the whole scratch area and flushes it, and waits for that. False if it was not done. */
bool load_fill(struct load *load, bool after_resume);
bool load_is_filled(const struct load *load);

/* Takes completions and refills the queues, a little in each call. True if more is due at once. */
bool load_poll(struct load *load);

/* Whether a load is running on one of these controllers, given as a bit for each. */
bool load_runs_on(const struct load *load, unsigned controllers);
int load_controller(const struct load *load);

/* True from `load_start` until LOAD_END, which comes when the last write has completed. */
bool load_running(const struct load *load);
/* How many commands have completed so far, so that a caller can tell a stalled load. */
uint64_t load_progress(const struct load *load);

/* Records that the drive holds the load's commands, and has completed none since then. */
void load_note_stall(struct load *load, int64_t since_ns);

/* What the drive did to the first command that failed, in the latest load or read-back; or "". */
const char *load_failure(const struct load *load);

/* Submits nothing more. */
void load_stop(struct load *load);

/*
 * Ends a running load for a reset: takes the last completions, and expects nothing of the blocks
 * that the rest were writing.
 */
void load_interrupt(struct load *load);

/* A shutdown is requested: it covers what is acknowledged by now. */
void load_note_shutdown_requested(struct load *load);
/* It has yet to reach 10b, so it covers what has been acknowledged meanwhile as well. */
void load_note_shutdown_in_progress(struct load *load);
/* That shutdown surely reached 10b before any reset or loss of power. */
void load_note_shutdown_complete(struct load *load);
/*
 * Main power was lost. This ends a running load by itself. Call it before `load_interrupt` and
 * `controller_forget`, or the writes in flight are not held to the atomic size.
 */
void load_note_cut(struct load *load);

/*
 * Takes every event. A Flush on a recorded queue covers the load's writes too, and a command that
 * may change data voids all that is known of the blocks.
 */
void load_note_command(struct load *load, const struct event *event);

/* Records NAMESPACE. */
void load_record_namespace(struct load *load);

bool load_has_written(const struct load *load);

/* Whether anything was written since the last read-back. */
bool load_unread(const struct load *load);

/*
 * Reads what was written since the last read-back and a sample of the rest, or `all` that is known.
 * Records BAD_REGION and BLOCK events and READ_BACK. False if the drive fell silent.
 */
bool load_read_back(struct load *load, bool all);

/* A Format or a Sanitize has been sent. This ends a running load, and no block is known. */
void load_note_erase(struct load *load);
