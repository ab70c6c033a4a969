/* Reads the blocks that are due and a sample of the others, at depth, and records how they sort. */
#include <nvme/types.h>
#include <stdlib.h>

#include "harness/data/state.h"
#include "harness/nvme/commands.h"

#define PRIMED_SAMPLES 4
#define PRIMED_SAMPLE_BLOCKS 8
#define FILLED_SAMPLES 64
#define EXTENTS_PER_SLICE 256
#define FIRST_PAUSE_NS NS_PER_MS

/* Goes through the blocks to read in rising order. */
struct selection {
	struct load *load;
	bool all;
	struct extent samples[PRIMED_SAMPLES + FILLED_SAMPLES];
	size_t sample_count;
	size_t next_sample;
	/* Everything before this has been given out. */
	uint64_t cursor;
	/* The ledger's next blocks with their neighbours, and the end of those blocks alone. */
	struct extent due;
	uint64_t due_end;
	bool due_is_over;
};

struct reading {
	struct load *load;
	struct selection selection;
	/* Reads to repeat. Nothing new is asked for while there is one, which bounds their number.
	 */
	struct io retries[2 * LOAD_USUAL_DEPTH + 1];
	size_t retry_count;
	uint64_t done_blocks;
	bool all_asked;
	/* When the drive last served a read. */
	int64_t served_ns;
	bool media_not_ready;
	bool aborted;
};

static int by_first_block(const void *a, const void *b)
{
	uint64_t first = ((const struct extent *)a)->first;
	uint64_t second = ((const struct extent *)b)->first;

	return (first > second) - (first < second);
}

static void draw_samples(struct selection *selection, int count, uint64_t blocks, uint64_t among)
{
	for (int i = 0; among && i < count; i++) {
		uint64_t first = random_below(&selection->load->random, among);

		selection->samples[selection->sample_count++] =
			(struct extent){ first, blocks < among - first ? blocks : among - first };
	}
}

static struct selection select_blocks(struct load *load, bool all)
{
	struct selection selection = { .load = load, .all = all };

	draw_samples(&selection, PRIMED_SAMPLES, PRIMED_SAMPLE_BLOCKS, load->primed_blocks);
	if (ledger_is_filled(load->ledger))
		draw_samples(&selection, FILLED_SAMPLES, BULK_BYTES / load->feeder.block_bytes,
			     load->feeder.area.blocks);
	qsort(selection.samples, selection.sample_count, sizeof(struct extent), by_first_block);
	return selection;
}

/* The neighbours of each write are the likeliest to be hit, and cost no command of their own. */
static void find_due(struct selection *selection)
{
	struct load *load = selection->load;

	while (!selection->due_is_over && extent_end(selection->due) <= selection->cursor) {
		struct extent due =
			ledger_next_due(load->ledger, selection->due_end, selection->all);
		uint64_t first = due.first - (due.first > 0);

		selection->due_is_over = !due.blocks;
		selection->due_end = extent_end(due);
		selection->due = (struct extent){
			first,
			extent_end(due) + (extent_end(due) < load->feeder.area.blocks) - first
		};
	}
}

/* Of the due blocks and the samples that reach past the cursor, those that start first. */
static struct extent earliest(struct selection *selection)
{
	const struct extent *sample = selection->samples + selection->next_sample;
	const struct extent *end = selection->samples + selection->sample_count;

	for (; sample < end && extent_end(*sample) <= selection->cursor; sample++)
		selection->next_sample++;
	find_due(selection);
	if (sample < end && (selection->due_is_over || sample->first < selection->due.first))
		return *sample;
	return selection->due_is_over ? (struct extent){ 0 } : selection->due;
}

/* It has no blocks at the end. */
static struct extent select_next(struct selection *selection, uint64_t most_blocks)
{
	struct extent next = earliest(selection);
	uint64_t first = next.first > selection->cursor ? next.first : selection->cursor;

	selection->cursor = first;
	while (next.blocks && next.first <= selection->cursor &&
	       selection->cursor < first + most_blocks) {
		selection->cursor = extent_end(next) < first + most_blocks ? extent_end(next)
									   : first + most_blocks;
		next = earliest(selection);
	}
	return (struct extent){ first, selection->cursor - first };
}

static uint64_t count_blocks(struct selection selection)
{
	struct load *load = selection.load;
	uint64_t most_blocks = selection.all && ledger_is_filled(load->ledger)
				       ? load->feeder.area.blocks
				       : BULK_BYTES / load->feeder.block_bytes;
	uint64_t total = 0;

	for (unsigned extents = 1;; extents++) {
		uint64_t blocks = select_next(&selection, most_blocks).blocks;

		if (!blocks)
			return total;
		total += blocks;
		if (extents % EXTENTS_PER_SLICE == 0)
			load->waiter->turn(load->waiter, load_now(load));
	}
}

void load_prepare_read(struct load *load, const struct io *io)
{
	/* It is neither a stamp's first byte nor that of a blank block. */
	uint8_t poison = (uint8_t)load->salt == 0x5a ? 0xa5 : 0x5a;
	uint8_t *data = feeder_buffer(&load->feeder, io);

	for (size_t i = 0; i < io->extent.blocks; i++)
		data[i * load->feeder.block_bytes] = poison;
}

void load_check_read(struct load *load, const struct io *io)
{
	const uint8_t *data = feeder_buffer(&load->feeder, io);
	uint32_t block_bytes = load->feeder.block_bytes;

	for (uint64_t block = io->extent.first; block < extent_end(io->extent);) {
		uint32_t blocks = (uint32_t)(extent_end(io->extent) - block);
		struct block_content content =
			stamp_examine_run(data, load->salt, load->feeder.area.first_block + block,
					  &blocks, block_bytes);

		load->classification.data = data;
		load->classification.block_bytes = block_bytes;
		classify_blocks(&load->classification, (struct extent){ block, blocks }, &content);
		block += blocks;
		data += (size_t)blocks * block_bytes;
	}
	load->classification.data = NULL;
	/* A load reads only a part of an interrupted write, which is sorted as a whole. */
	if (load->phase != LOAD_READING)
		classify_drop_held(&load->classification);
}

/* Each block of a read that failed gets a read of its own, and only that one counts. */
static struct io next_read(struct reading *reading)
{
	struct feeder *feeder = &reading->load->feeder;
	struct io *retry =
		reading->retry_count ? &reading->retries[reading->retry_count - 1] : NULL;
	struct io io = { .kind = IO_READ };

	if (!retry) {
		io.extent =
			select_next(&reading->selection, min_i64(feeder_max_blocks(feeder),
								 BULK_BYTES / feeder->block_bytes));
		reading->all_asked = !io.extent.blocks;
		return io;
	}
	io = *retry;
	if (io.suspect)
		io.extent.blocks = 1;
	retry->extent =
		(struct extent){ extent_end(io.extent), retry->extent.blocks - io.extent.blocks };
	reading->retry_count -= !retry->extent.blocks;
	return io;
}

/* The load's memory holds a full queue of these reads. */
static void ask(struct reading *reading)
{
	struct feeder *feeder = &reading->load->feeder;

	while (!reading->media_not_ready && feeder_has_room(feeder) && feeder_is_open(feeder)) {
		struct io io = next_read(reading);

		if (!io.extent.blocks || !feeder_reserve(feeder, &io))
			break;
		load_prepare_read(reading->load, &io);
		feeder_push(feeder, &io);
	}
	feeder_ring(feeder);
}

_Static_assert(LOAD_USUAL_DEPTH *BULK_BYTES <= PCIE_DMA_RUN_BYTES, "a queue of reads fits");

/* These say that the drive is being stopped, and nothing about the block. */
static bool is_abort(uint16_t status)
{
	return status == NVME_SC_POWER_LOSS || status == NVME_SC_ABORT_REQ ||
	       status == NVME_SC_ABORT_QUEUE;
}

static void note_failure(struct reading *reading, const struct io *io, uint16_t status)
{
	bool not_ready = status_is_not_ready(status) || status == NVME_SC_CMD_INTERRUPTED;

	if (!not_ready)
		load_record_failure(reading->load, io, status, span_at(load_now(reading->load)));
	reading->aborted |= is_abort(status) || reading->retry_count == COUNT_OF(reading->retries);
	reading->media_not_ready |= not_ready;
	if (reading->aborted)
		return;
	if (!not_ready && io->suspect) {
		classify_blocks(&reading->load->classification, io->extent,
				&(struct block_content){ .read_status = status });
		reading->done_blocks++;
		return;
	}
	reading->retries[reading->retry_count] = *io;
	reading->retries[reading->retry_count++].suspect |= !not_ready;
}

/* A slow host checks one read in several slices. False if the read-back was ended meanwhile. */
static bool check_in_slices(struct load *load, struct io io)
{
	uint64_t slice_blocks = max_i64(load->slice_bytes / load->feeder.block_bytes, 1);

	while (io.extent.blocks > slice_blocks) {
		struct io part = io;

		part.extent.blocks = slice_blocks;
		load_check_read(load, &part);
		io.extent =
			(struct extent){ extent_end(part.extent), io.extent.blocks - slice_blocks };
		io.buffer += slice_blocks * load->feeder.block_bytes;
		if (!load_hurry(load) || load->phase != LOAD_READING ||
		    !feeder_is_open(&load->feeder))
			return false;
	}
	load_check_read(load, &io);
	return true;
}

/* False if there was no completion. */
static bool take_slice(struct reading *reading)
{
	struct feeder *feeder = &reading->load->feeder;
	const struct io *io;
	uint64_t bytes = 0;
	uint16_t status;

	while (bytes < reading->load->slice_bytes && (io = feeder_take(feeder, &status))) {
		if (status == NVME_SC_SUCCESS) {
			reading->aborted |= !check_in_slices(reading->load, *io);
			reading->done_blocks += io->extent.blocks;
		} else {
			note_failure(reading, io, status);
		}
		feeder_release(feeder, io);
		bytes += io->extent.blocks * feeder->block_bytes;
	}
	if (bytes && !reading->media_not_ready)
		reading->served_ns = load_now(reading->load);
	return bytes > 0;
}

/* Each pause is half the wait so far. */
static bool wait_for_media(struct reading *reading)
{
	struct load *load = reading->load;
	int64_t waited_ns = load_now(load) - reading->served_ns;

	reading->media_not_ready = false;
	return waited_ns < load->timeout_ns &&
	       controller_pause_until(load->feeder.controller,
				      load_now(load) + FIRST_PAUSE_NS + waited_ns / 2);
}

static bool read_selected(struct reading *reading)
{
	struct load *load = reading->load;
	bool in_time = true;

	reading->served_ns = load_now(load);
	while (load->phase == LOAD_READING && feeder_is_open(&load->feeder) && !reading->aborted) {
		bool took = take_slice(reading);
		int64_t deadline_ns = reading->served_ns + load->timeout_ns;

		if (!took && !in_time) {
			if (load_now(load) >= deadline_ns)
				load_note_stall(load, reading->served_ns);
			return false;
		}
		if (!load->feeder.in_flight && reading->media_not_ready && !wait_for_media(reading))
			return false;
		ask(reading);
		if (!load->feeder.in_flight && !reading->retry_count && reading->all_asked)
			return !reading->aborted;
		load_show_progress(load, reading->done_blocks);
		if (took && !load_hurry(load))
			return false;
		in_time = took || load->waiter->turn(load->waiter, deadline_ns);
	}
	return false;
}

static void record_found(struct load *load, int64_t began_ns)
{
	const struct classified *found = &load->classification.found;
	uint64_t region_blocks = load->classification.region_blocks;
	struct event event = { .kind = EVENT_BAD_REGION, .when = { began_ns, load_now(load) } };

	for (uint64_t i = 0; i < CLASSIFIED_REGIONS; i++) {
		if (!found->bad_blocks[i])
			continue;
		event.bad_region = (struct bad_region_event){
			.first_block = load->feeder.area.first_block + i * region_blocks,
			.blocks = min_i64((int64_t)region_blocks,
					  (int64_t)(load->feeder.area.blocks - i * region_blocks)),
			.bad = found->bad_blocks[i],
		};
		load_record(load, &event);
	}
	event.kind = EVENT_BLOCK;
	for (int state = BLOCK_STATE_COUNT - 1; state >= 0; state--) {
		for (int i = 0; i < found->example_counts[state]; i++) {
			event.block = found->examples[state][i];
			load_record(load, &event);
		}
	}
	classify_drop_bytes(&load->classification);
	event.kind = EVENT_READ_BACK;
	event.read_back = found->totals;
	event.read_back.after_shutdown = load->shut_down_since_writes;
	load_record(load, &event);
}

bool load_read_back(struct load *load, bool all)
{
	struct reading reading = { .load = load };
	int64_t began_ns;
	bool complete;

	if (!load_make_ready(load, load->first_controller, 1, LOAD_USUAL_DEPTH))
		return false;
	began_ns = load_now(load);
	reading.selection = select_blocks(load, all);
	load->phase = LOAD_READING;
	load_begin_progress(load, PROGRESS_READ_BACK, count_blocks(reading.selection));
	complete = read_selected(&reading);
	load->phase = LOAD_IDLE;
	if (!complete) {
		classify_drop_held(&load->classification);
		return false;
	}
	classify_finish(&load->classification);
	record_found(load, began_ns);
	load->classification.found = (struct classified){ 0 };
	load->has_unread_writes = false;
	load->shut_down_since_writes = false;
	return true;
}
