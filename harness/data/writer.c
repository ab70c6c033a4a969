/* Stamps and submits the commands of a load, and books how they end. */
#include <nvme/types.h>

#include "harness/data/state.h"
#include "harness/nvme/commands.h"

/* A command-specific status, with which a drive refuses a range that is above its DMRSL. */
#define STATUS_SIZE_LIMIT_EXCEEDED 0x183

static bool is_uncached(const struct load *load)
{
	return load->feeder.controller == load->first_controller ? !load->cache_may_be_on
								 : !load->has_cache;
}

static enum promise promise_of(const struct load *load, const struct io *io)
{
	if (io->uncached && is_uncached(load))
		return PROMISE_NO_CACHE;
	return io->fua ? PROMISE_FUA : PROMISE_NONE;
}

static struct ledger_write write_of(const struct load *load, const struct io *io)
{
	return (struct ledger_write){ io->extent, io->number,
				      controller_index(load->feeder.controller),
				      io->kind == IO_WRITE_ZEROES };
}

/* A fill goes into the ledger as a whole, once it is flushed. */
static void book_write(struct load *load, const struct io *io, uint16_t status)
{
	struct ledger_write write = write_of(load, io);

	if (load->phase == LOAD_FILLING)
		return;
	if (io->kind == IO_DEALLOCATE)
		ledger_note_deallocate(load->ledger, io->extent);
	else if (status == NVME_SC_SUCCESS)
		ledger_acknowledge(load->ledger, &write, promise_of(load, io));
	else
		ledger_note_mishap(load->ledger, &write,
				   status_is_not_ready(status) ? MISHAP_REFUSED : MISHAP_SPOILED);
}

static void count(struct load_event *counts, const struct io *io, bool succeeded)
{
	if (!succeeded) {
		counts->failed += io->kind <= IO_DEALLOCATE;
		return;
	}
	counts->acknowledged += io->kind <= IO_DEALLOCATE;
	counts->blocks_written += io->kind <= IO_WRITE_ZEROES ? io->extent.blocks : 0;
	counts->zeroings += io->kind == IO_WRITE_ZEROES;
	counts->deallocations += io->kind == IO_DEALLOCATE;
	counts->flushes += io->kind == IO_FLUSH;
	counts->reads += io->kind == IO_READ;
}

static void book(struct load *load, const struct io *io, uint16_t status)
{
	bool succeeded = status == NVME_SC_SUCCESS;

	if (!succeeded && !(io->kind == IO_DEALLOCATE && status == STATUS_SIZE_LIMIT_EXCEEDED))
		load_record_failure(load, io, status,
				    (struct span){ load->empty_ns, load_now(load) });
	count(&load->counts, io, succeeded);
	if (io->kind <= IO_DEALLOCATE)
		book_write(load, io, status);
	else if (io->kind == IO_FLUSH && succeeded)
		ledger_note_flush(load->ledger, io->number,
				  controller_index(load->feeder.controller));
	else if (io->kind == IO_READ && succeeded)
		load_check_read(load, io);
	else if (io->kind == IO_READ)
		ledger_note_unreadable(load->ledger, io->extent);
}

static uint64_t cost_of(const struct load *load, uint64_t blocks)
{
	uint64_t bytes = blocks * load->feeder.block_bytes;

	return bytes > COMMAND_COST_BYTES ? bytes : COMMAND_COST_BYTES;
}

bool load_take_completions(struct load *load)
{
	int64_t look_ns = load_now(load);
	const struct io *io;
	uint64_t cost = 0;
	uint16_t status;

	while (cost < load->slice_bytes && (io = feeder_take(&load->feeder, &status))) {
		book(load, io, status);
		feeder_release(&load->feeder, io);
		cost += cost_of(load, io->kind == IO_READ ? io->extent.blocks : 0);
	}
	if (cost)
		load->counts.last_completion = (struct span){ load->empty_ns, load_now(load) };
	if (cost >= load->slice_bytes && load->feeder.in_flight)
		return true;
	load->empty_ns = look_ns;
	return false;
}

/* A large write takes several slices. Returns how many blocks it has stamped this time. */
static uint64_t stamp_some(struct load *load)
{
	struct workload *work = &load->work;
	uint32_t block_bytes = load->feeder.block_bytes;
	uint64_t done = work->stamped_blocks;
	uint64_t blocks = work->next.extent.blocks - done;
	struct stamp stamp = { load->salt, work->next.number,
			       load->feeder.area.first_block + work->next.extent.first + done };

	if (blocks * block_bytes > load->slice_bytes)
		blocks = load->slice_bytes / block_bytes;
	stamp_blocks(feeder_buffer(&load->feeder, &work->next) + done * block_bytes, stamp,
		     (uint32_t)blocks, block_bytes);
	work->stamped_blocks += blocks;
	return blocks;
}

static void push_next(struct load *load)
{
	struct io *next = &load->work.next;

	if (next->kind == IO_READ)
		load_prepare_read(load, next);
	next->uncached = is_uncached(load);
	feeder_push(&load->feeder, next);
	block_map_prefetch_runs(ledger_map(load->ledger), next->extent.first);
	load->has_written = true;
	load->has_unread_writes = true;
	workload_advance(load);
}

static void resize_slice(struct load *load, uint64_t cost, int64_t took_ns)
{
	if (took_ns > SLICE_NS && load->slice_bytes > COMMAND_COST_BYTES)
		load->slice_bytes /= 2;
	else if (took_ns < SLICE_NS / 2 && cost >= load->slice_bytes &&
		 load->slice_bytes < SLICE_BYTES)
		load->slice_bytes *= 2;
}

bool load_feed(struct load *load)
{
	struct workload *work = &load->work;
	int64_t began_ns = load_now(load);
	uint64_t cost = 0;
	bool used_up;

	if (!feeder_is_open(&load->feeder))
		return false;
	while (cost < load->slice_bytes && !workload_is_done(load) &&
	       feeder_has_room(&load->feeder) && workload_reserve_next(load)) {
		bool has_data = work->next.kind == IO_WRITE;

		cost += cost_of(load, has_data ? stamp_some(load) : 0);
		if (!has_data || work->stamped_blocks == work->next.extent.blocks)
			push_next(load);
	}
	feeder_ring(&load->feeder);
	used_up = cost >= load->slice_bytes;
	if (cost)
		resize_slice(load, cost, load_now(load) - began_ns);
	if ((uint64_t)load->feeder.in_flight > load->counts.most_in_flight)
		load->counts.most_in_flight = load->feeder.in_flight;
	return used_up && !workload_is_done(load) && feeder_has_room(&load->feeder);
}

static void note_abandoned(struct load *load, const struct io *io, bool by_cut)
{
	struct ledger_write write = write_of(load, io);
	bool atomic =
		by_cut && io->kind == IO_WRITE &&
		atomicity_covers(load->atomicity, load->feeder.area.first_block + io->extent.first,
				 (uint32_t)io->extent.blocks);

	if (load->phase == LOAD_FILLING || io->kind > IO_DEALLOCATE)
		return;
	if (io->kind == IO_DEALLOCATE)
		ledger_note_deallocate(load->ledger, io->extent);
	else
		ledger_note_mishap(load->ledger, &write,
				   atomic ? MISHAP_CUT_ATOMIC : MISHAP_SPOILED);
}

static void note_cut_short(void *load, const struct io *io)
{
	note_abandoned(load, io, true);
}

/* Atomicity is promised across a loss of power. What a reset does to a write is not specified. */
static void note_dropped(void *load, const struct io *io)
{
	note_abandoned(load, io, false);
}

void load_abandon_commands(struct load *load, bool by_cut)
{
	bool is_writing = load->phase != LOAD_IDLE && load->phase != LOAD_READING;

	while (is_writing && load->feeder.in_flight && load_take_completions(load))
		;
	feeder_abandon(&load->feeder, by_cut ? note_cut_short : note_dropped, load);
}
