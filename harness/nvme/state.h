/* The inside of a controller, shared by the files of this folder. */
#pragma once

#include "harness/nvme/controller.h"
#include "harness/nvme/queue.h"

#define FIRST_TIMEOUT_NS SHORTEST_COMMAND_TIMEOUT_NS

/* Where a caller that waits gets its answer. */
struct answer {
	bool settled;
	int status;
	uint32_t result;
	void *data;
};

/* A recorded command. It keeps its slot and buffer past a timeout, since the drive may use them. */
struct pending {
	uint64_t id;
	int64_t submitted_ns;
	int64_t rung_ns;
	/* 0 for the controller's own. */
	int64_t timeout_ns;
	uint32_t kept_bytes;
	struct transfer data;
	uint32_t read_bytes;
	struct answer *answer;
};

struct recorded_queue {
	struct pending slots[QUEUE_MAX_COMMANDS];
	/* The slots whose commands are neither answered nor recorded as unanswered. */
	uint64_t awaited_slots;
	/* The slots last used for an Asynchronous Event Request, for which nobody waits. */
	uint64_t event_slots;
	/* Each submission's id, at its count modulo the array's size. */
	uint64_t ids[QUEUE_MAX_ENTRIES];
	/* The start of the last look that found no completion. */
	int64_t empty_ns;
};

struct controller {
	int index;
	struct pcie_port *port;
	struct clock_port *clock;
	struct waiter *waiter;
	struct event_sink *sink;

	uint64_t cap;
	uint32_t crto;
	uint32_t cc;
	uint32_t csts;
	uint64_t csts_reads;
	/* EN is written and RDY has not been seen since. */
	bool enabling;
	/* CC.EN has been changed, and nothing has waited for RDY yet. */
	bool unawaited;
	bool independent_of_media;
	uint64_t attachments;
	bool knows_mdts;
	uint8_t mdts;

	struct queue queues[QUEUE_COUNT];
	/* What the drive has of each I/O queue, which can be more than is live. */
	bool has_sq[QUEUE_COUNT];
	bool has_cq[QUEUE_COUNT];
	bool asked_for_queues;
	int load_queues_granted;
	/* Of each of the load's queues. */
	uint32_t load_slots;
	/* The page size for which the load's page lists were written, or 0. */
	uint32_t listed_page_bytes;

	struct recorded_queue recorded[RECORDED_QUEUES];
	uint64_t last_id;
	bool large_buffer_busy;
	int64_t timeout_ns;
	struct problem last_failure;
	/* The drive has lost a Read, so each new I/O queue gets this one first. */
	bool loses_first_io;
	struct command spare_read;
};

static inline int64_t controller_now(const struct controller *controller)
{
	return controller->clock->now(controller->clock);
}

void controller_record(struct controller *controller, struct event *event);

/* Returns once every earlier write has reached the drive, which posted writes need not have. */
void controller_flush_writes(struct controller *controller);

/* Takes a queue's last completions, and records its other commands as unanswered. */
void controller_abandon_queue(struct controller *controller, uint16_t id);

/* Gives a new I/O queue the spare Read, if the drive needs one. */
void controller_send_spare_read(struct controller *controller, struct queue *queue);

/* Runs a command whose PRP1 points at `data` instead of a buffer. */
int controller_run_at(struct controller *controller, const struct command *command,
		      struct transfer data);
