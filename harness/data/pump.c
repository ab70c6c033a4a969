#include "harness/data/pump.h"

#include <stdlib.h>

#include "harness/nvme/commands.h"
#include "harness/nvme/queue.h"

_Static_assert(DMA_LOAD_BUFFERS + (size_t)LOAD_MAX_DEPTH * LOAD_MAX_BYTES_PER_WRITE <=
		       PCIE_DMA_BYTES,
	       "the load's buffers fit");

static bool has_same_rings(const struct pump *pump)
{
	return pump->queue && pump->queue->epoch == pump->epoch;
}

bool pump_is_open(const struct pump *pump)
{
	return has_same_rings(pump) && pump->queue->live;
}

bool pump_open(struct pump *pump)
{
	struct queue *queue = controller_load_queue(pump->controller);
	struct completion late;

	if (!queue || pump->busy_slots)
		return false;
	pump->queue = queue;
	pump->epoch = queue->epoch;
	while (queue_take(queue, &late))
		;
	return !queue->in_flight;
}

int pump_in_flight(const struct pump *pump)
{
	return __builtin_popcount(pump->busy_slots);
}

uint32_t pump_max_blocks(const struct pump *pump)
{
	return min_i64(controller_max_transfer_bytes(pump->controller), LOAD_MAX_BYTES_PER_WRITE) /
	       pump->block_bytes;
}

int pump_next_slot(const struct pump *pump, int depth)
{
	int slot = pump_is_open(pump) && pump->queue->in_flight < depth
			   ? queue_next_slot(pump->queue)
			   : -1;

	return slot < LOAD_MAX_DEPTH ? slot : -1;
}

static size_t buffer_offset(int slot)
{
	return DMA_LOAD_BUFFERS + (size_t)slot * LOAD_MAX_BYTES_PER_WRITE;
}

uint8_t *pump_buffer(const struct pump *pump, int slot)
{
	return pump->queue->port->dma + buffer_offset(slot);
}

static struct command command_for(const struct pump *pump, struct io io)
{
	uint64_t block = pump->window.first_block + io.extent.first;

	if (io.kind == IO_FLUSH)
		return command_flush(pump->window.nsid);
	/* A slip in the arithmetic must end the program before it can touch someone's data. */
	if (!io.extent.blocks || (uint64_t)io.extent.first + io.extent.blocks > pump->window.blocks)
		abort();
	if (io.kind == IO_READ)
		return command_read_blocks(pump->window.nsid, block, io.extent.blocks);
	return command_write_blocks(pump->window.nsid, block, io.extent.blocks, io.fua);
}

void pump_push(struct pump *pump, int slot, struct io io)
{
	struct command command = command_for(pump, io);

	pump->ios[slot] = io;
	pump->busy_slots |= 1U << slot;
	queue_push(pump->queue, slot, &command,
		   (struct transfer){ buffer_offset(slot), io.extent.blocks * pump->block_bytes });
}

void pump_ring(struct pump *pump)
{
	if (has_same_rings(pump))
		queue_ring(pump->queue);
}

int pump_take(struct pump *pump, uint16_t *status)
{
	struct completion completion;

	while (pump->busy_slots && has_same_rings(pump) && queue_take(pump->queue, &completion)) {
		if (!(pump->busy_slots >> completion.slot & 1))
			continue;
		pump->busy_slots &= ~(1U << completion.slot);
		pump->completions++;
		*status = completion.status;
		return completion.slot;
	}
	return -1;
}

int pump_abandon(struct pump *pump)
{
	int slot = __builtin_ffs((int)pump->busy_slots) - 1;

	pump->busy_slots &= pump->busy_slots - 1;
	return slot;
}
