/*
 * An NVMe controller that does as a test says, for what the virtual drive has no key for: odd CAP
 * values, bogus completions, chosen damage. It fails the test when the host breaks the protocol.
 * It is also the clock, the waiter and the sink of the driver under test.
 */
#pragma once

#include "harness/data/load.h"
#include "harness/nvme/controller.h"

#define PUPPET_QUEUES 3
#define PUPPET_MEDIA_BYTES (8U << 20)
#define PUPPET_MAX_EVENTS 4096
/* What a register access and a turn take. */
#define PUPPET_STEP_NS 1000
/* MQES 1023, CQR, TO 1 s, the NVM command set. */
#define PUPPET_CAP UINT64_C(0x20020103ff)

/* In place of a status: do the usual thing; or fetch the command and never answer. */
#define PUPPET_SERVE (-2)
#define PUPPET_SWALLOW (-3)

struct puppet_command {
	uint16_t queue;
	uint8_t opcode;
	uint16_t id;
	uint32_t nsid;
	uint64_t prp[2];
	/* By their numbers, from 10. */
	uint32_t cdw[16];
};

struct puppet_queue {
	bool has_sq;
	bool has_cq;
	uint8_t *sq;
	uint8_t *cq;
	uint32_t entries;
	uint32_t sq_head;
	uint32_t sq_tail;
	uint32_t cq_head;
	uint32_t cq_tail;
	bool phase;
};

struct puppet {
	struct pcie_port port;
	struct clock_port clock;
	struct waiter waiter;
	struct event_sink sink;
	struct controller *controller;
	struct load *load;
	int64_t now_ns;

	/* For the test to set. */
	uint64_t cap;
	uint8_t mdts;
	int64_t ready_delay_ns;
	/* What a reading of the clock takes. */
	int64_t slowness_ns;
	bool dead;
	/* While set, nothing is fetched. */
	bool stalled;
	int (*intercept)(struct puppet *puppet, const struct puppet_command *command);
	int intercepts_left;
	uint8_t namespace_page[4096];
	uint8_t smart_page[512];
	uint8_t ocp_page[512];
	struct bytes log;
	uint8_t *media;

	/* For the test to look at. */
	uint32_t cc;
	bool has_log_context;
	/* Otherwise it refuses to read beyond the event log, which no drive should. */
	bool serves_past_log_end;
	uint64_t turns;
	uint64_t doorbells;
	uint64_t writes;
	uint64_t fua_writes;
	uint64_t flushes;
	uint64_t lowest_block_written;
	uint64_t highest_block_written;
	uint32_t largest_transfer_bytes;
	struct puppet_command last_command;
	struct puppet_queue queues[PUPPET_QUEUES];
	struct event *events[PUPPET_MAX_EVENTS];
	size_t event_count;

	uint32_t registers[16];
	int64_t ready_ns;
};

/* It and its driver last until the test ends. The namespace has blocks of 512 bytes. */
struct puppet *puppet_new(void);
void puppet_format(struct puppet *puppet, unsigned block_shift);

/* Attaches, enables and creates the I/O queues. */
void puppet_start(struct puppet *puppet);
void puppet_take_turns(struct puppet *puppet, int turns);

/* Posts a completion, whether or not it is true. */
void puppet_post(struct puppet *puppet, uint16_t queue, uint16_t id, uint16_t sq_head, int status);

/* Drops the queues and clears CC, as a cut or a reset does. */
void puppet_reset(struct puppet *puppet);

size_t puppet_count(const struct puppet *puppet, enum event_kind kind);
/* Fails the test if there is none. A negative `index` counts from the end. */
const struct event *puppet_event(const struct puppet *puppet, enum event_kind kind, int index);

/* Between the puppet's own files. */
uint8_t *puppet_memory(struct puppet *puppet, uint64_t address, size_t bytes);
uint32_t puppet_page_bytes(const struct puppet *puppet);
int puppet_serve(struct puppet *puppet, const struct puppet_command *command);

/* As ck_assert_msg, without its cost of a system call for each success. */
#define PUPPET_INSIST(condition, ...)              \
	do {                                       \
		if (!(condition))                  \
			ck_abort_msg(__VA_ARGS__); \
	} while (0)
