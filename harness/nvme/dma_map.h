/* Where each thing lies in a function's DMA memory. */
#pragma once

#include "drivers/pcie_port.h"

#define QUEUE_COUNT 3
#define QUEUE_MAX_ENTRIES 128
/* At most half a ring, so that an SQ head which lags cannot pass for one that leads. */
#define QUEUE_MAX_COMMANDS (QUEUE_MAX_ENTRIES / 2)

#define SMALL_TRANSFER_BYTES 4096U
#define MAX_TRANSFER_BYTES (64U << 10)
/* Rings must start on a memory page, so this is the largest CAP.MPSMIN that can be served. */
#define MAX_PAGE_BYTES (64U << 10)
#define PRP_LIST_BYTES (MAX_TRANSFER_BYTES / SMALL_TRANSFER_BYTES * sizeof(uint64_t))

#define DMA_SUBMISSION_RING(queue) ((size_t)(queue)*2 * MAX_PAGE_BYTES)
#define DMA_COMPLETION_RING(queue) (DMA_SUBMISSION_RING(queue) + MAX_PAGE_BYTES)
#define DMA_PRP_LIST(queue, slot) \
	(DMA_SUBMISSION_RING(QUEUE_COUNT) + ((queue)*QUEUE_MAX_COMMANDS + (slot)) * PRP_LIST_BYTES)
/* The two recorded queues have a small buffer for each command, and share one large one. */
#define DMA_LARGE_BUFFER (DMA_PRP_LIST(0, 0) + MAX_PAGE_BYTES)
#define DMA_SMALL_BUFFER(queue, slot)            \
	(DMA_LARGE_BUFFER + MAX_TRANSFER_BYTES + \
	 (size_t)((queue)*QUEUE_MAX_COMMANDS + (slot)) * SMALL_TRANSFER_BYTES)
/* The second run belongs to the write load. */
#define DMA_LOAD_BUFFERS ((size_t)PCIE_DMA_RUN_BYTES)

_Static_assert(DMA_PRP_LIST(QUEUE_COUNT, 0) <= DMA_LARGE_BUFFER, "the PRP lists fit");
_Static_assert(DMA_SMALL_BUFFER(2, 0) <= DMA_LOAD_BUFFERS, "the small buffers fit");
