/* The inside of a load, shared by the files of this folder. */
#pragma once

#include "harness/data/classify.h"
#include "harness/data/feeder.h"
#include "harness/pages/namespace.h"
#include "harness/util/random.h"

/* The most that is stamped or checked between two samples of CSTS: a few microseconds' worth. */
#define SLICE_BYTES (128U << 10)
/* A host on which a slice takes longer, as under emulation, gets smaller ones. */
#define SLICE_NS (50 * NS_PER_US)
/* What a command counts for in a slice, if it moves less. */
#define COMMAND_COST_BYTES 4096U
/* The size of the commands that prime, fill and read back. */
#define BULK_BYTES (64U << 10)

enum load_phase {
	LOAD_IDLE,
	/* Giving known content to blocks that are about to be used for the first time. */
	LOAD_PRIMING,
	LOAD_FILLING,
	LOAD_WRITING,
	LOAD_READING,
};

/* The next command, on its way from being drawn to being pushed. */
enum next_stage {
	NEXT_UNDRAWN,
	NEXT_DRAWN,
	NEXT_RESERVED,
};

/* What is being submitted. Priming and filling are sequential loads that end after one pass. */
struct workload {
	struct load_shape shape;
	struct extent region;
	uint32_t sizes[LOAD_MAX_SIZES];
	int size_count;
	/* Random commands start at a multiple of this. */
	uint32_t grid_blocks;
	/* Sequential: how far the writes and the reads have come, and the pass's number. */
	uint64_t written_blocks;
	uint64_t read_blocks;
	uint64_t pass_number;
	bool flush_due;
	bool stopping;

	enum next_stage stage;
	struct io next;
	uint64_t stamped_blocks;
};

/* The latest Flush that a step has sent through a controller. */
struct recorded_flush {
	uint64_t id;
	uint64_t cover;
};

/* A long job, of which PROGRESS events tell. */
struct progress {
	enum progress_job job;
	uint64_t blocks;
	int64_t began_ns;
	int64_t due_ns;
};

struct load {
	struct clock_port *clock;
	struct waiter *waiter;
	struct event_sink *sink;
	/* The one that identified the namespace, and whose cache setting is known. */
	struct controller *first_controller;
	struct random random;
	uint64_t salt;
	struct atomicity atomicity;
	struct event described;
	int64_t timeout_ns;
	bool has_cache;
	bool cache_may_be_on;
	bool has_deallocate;
	bool has_write_zeroes;

	struct ledger *ledger;
	uint64_t shutdown_cover;
	/* The load's progress when that cover was taken. */
	uint64_t covered_progress;
	struct recorded_flush recorded_flushes[TIMELINE_MAX_CONTROLLERS];
	/* The controller's count when the load last took its resets into account. */
	uint64_t attachments;

	enum load_phase phase;
	struct workload work;
	uint64_t primed_blocks;
	struct load_event counts;
	/* The start of the last look that found no completion. */
	int64_t empty_ns;
	/* From COMMAND_COST_BYTES to SLICE_BYTES. */
	uint64_t slice_bytes;
	struct progress progress;
	struct problem failure;

	bool has_written;
	bool has_unread_writes;
	bool shut_down_since_writes;
	/* All that has been read since the last READ_BACK event, by loads too. */
	struct classification classification;
	struct feeder feeder;
};

static inline int64_t load_now(const struct load *load)
{
	return load->clock->now(load->clock);
}

void load_record(struct load *load, struct event *event);

/* Records the phase's first command that failed. `status` may be STATUS_NO_ANSWER. */
void load_record_failure(struct load *load, const struct io *io, int status, struct span when);

/* Takes a turn without letting time pass. False if the run is ending. */
bool load_hurry(struct load *load);

void load_begin_progress(struct load *load, enum progress_job job, uint64_t blocks);
void load_show_progress(struct load *load, uint64_t done_blocks);

/* Lets a running load finish and gets queues ready for new work. False if they cannot be had. */
bool load_make_ready(struct load *load, struct controller *controller, int queues, int depth);

/* workload.c */
void workload_for_shape(struct load *load, const struct load_shape *shape);
void workload_for_one_pass(struct load *load, struct extent region);
/* Whether the phase has nothing left to submit. */
bool workload_is_done(const struct load *load);
/* Brings `next` to NEXT_RESERVED. False if that has to wait for a completion. */
bool workload_reserve_next(struct load *load);
/* Notes that `next` has been pushed. */
void workload_advance(struct load *load);
void workload_drop_next(struct load *load);

/* writer.c. Each does a slice of its work, and is true if there is more to do at once. */
bool load_take_completions(struct load *load);
bool load_feed(struct load *load);
/* Ends the commands in flight. Only a cut holds writes to the atomic size. */
void load_abandon_commands(struct load *load, bool by_cut);

/* read_back.c */
/* Spoils a read's buffer, which may still hold the very stamps that the drive is to send. */
void load_prepare_read(struct load *load, const struct io *io);
void load_check_read(struct load *load, const struct io *io);
