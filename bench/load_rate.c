/*
 * Runs the real driver and load against a device that completes every command at once, and prints
 * what that costs as JSON. Usage: load_rate random|fill BLOCK_BYTES AREA_BYTES [WRITES CUTS]
 */
#include <err.h>
#include <nvme/types.h>
#include <stdio.h>
#include <sys/resource.h>
#include <time.h>

#include "harness/data/state.h"
#include "harness/nvme/state.h"
#include "harness/util/memory.h"
#include "harness/util/monotonic.h"
#include "harness/util/must_exist.h"

#define DMA_BYTES (PCIE_DMA_BYTES + PCIE_EXTRA_DMA_BYTES)
/* MQES 1023, CQR, TO 1 s, the NVM command set. */
#define CAP UINT64_C(0x20020103ff)
#define DOORBELLS_AT 0x1000
#define SALT 7

struct ring {
	uint32_t head;
	uint32_t tail;
	bool phase;
};

/* It takes the rings' places from the driver's own records, and keeps no data. */
static struct {
	struct pcie_port port;
	struct controller *controller;
	struct load *load;
	struct ring rings[QUEUE_COUNT];
	uint32_t cc;
	uint32_t block_bytes;
	uint64_t blocks;
	/* Wall time spent on making the data of reads, which a real device does by DMA. */
	int64_t reading_ns;
	struct load_event ended;
	struct read_back_event found;
} device;

static uint32_t read_register(struct pcie_port *port, uint32_t offset)
{
	(void)port;
	if (offset < sizeof(uint64_t))
		return (uint32_t)(CAP >> 8 * offset);
	return offset == NVME_REG_CC ? device.cc : offset == NVME_REG_CSTS && device.cc & 1;
}

static void write_register(struct pcie_port *port, uint32_t offset, uint32_t value)
{
	(void)port;
	if (offset == NVME_REG_CC)
		device.cc = value;
	else if (offset >= DOORBELLS_AT && offset % 8 == 0)
		device.rings[(offset - DOORBELLS_AT) / 8].tail = value;
}

static uint64_t dma_address(struct pcie_port *port, size_t offset)
{
	(void)port;
	return offset;
}

static void execute(int queue, const uint8_t *entry)
{
	uint8_t *data = device.port.dma + get_le64(entry + 24);

	if (queue == ADMIN_QUEUE && entry[0] == nvme_admin_identify) {
		put_le64(data, device.blocks);
		data[130] = (uint8_t)__builtin_ctz(device.block_bytes);
	} else if (queue != ADMIN_QUEUE && entry[0] == nvme_cmd_read) {
		int64_t began_ns = monotonic_ns();

		/* The fill is write 1. */
		stamp_blocks(data, (struct stamp){ SALT, 1, get_le64(entry + 40) },
			     get_le16(entry + 48) + 1U, device.block_bytes);
		device.reading_ns += monotonic_ns() - began_ns;
	}
}

static bool turn(struct waiter *waiter, int64_t deadline_ns)
{
	(void)waiter;
	for (int id = 0; id <= LOAD_QUEUE; id++) {
		const struct queue *queue = &device.controller->queues[id];
		struct ring *ring = &device.rings[id];

		while (ring->head != ring->tail) {
			const uint8_t *entry =
				device.port.dma + queue->submission_ring + (size_t)64 * ring->head;
			uint8_t *done =
				device.port.dma + queue->completion_ring + (size_t)16 * ring->head;

			execute(id, entry);
			put_le32(done + 12, get_le16(entry + 2) | (uint32_t)!ring->phase << 16);
			ring->head = ring->head + 1 == queue->entries ? 0 : ring->head + 1;
			ring->phase ^= ring->head == 0;
		}
	}
	controller_poll(device.controller);
	return monotonic_ns() < deadline_ns;
}

static int64_t now(struct clock_port *clock)
{
	(void)clock;
	return monotonic_ns();
}

static void put(struct event_sink *sink, const struct event *event)
{
	(void)sink;
	if (event->kind == EVENT_LOAD_END)
		device.ended = event->load;
	if (event->kind == EVENT_READ_BACK)
		device.found = event->read_back;
}

static double cpu_s(void)
{
	struct timespec time;

	clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &time);
	return (double)time.tv_sec + (double)time.tv_nsec / NS_PER_S;
}

static void open_load(void)
{
	static struct clock_port clock = { .now = now };
	static struct waiter waiter = { turn };
	static struct event_sink sink = { put };
	struct identify identify = { .has_write_cache = true, .atomic_blocks = 1 };
	struct problem problem = { "the controller did not start" };

	device.port = (struct pcie_port){ .read = read_register,
					  .write = write_register,
					  .dma = memset(must_exist(aligned_alloc(4096, DMA_BYTES)),
							0, DMA_BYTES),
					  .has_extra_dma = true,
					  .dma_address = dma_address };
	device.controller = controller_new(0, &device.port, &clock, &waiter, &sink);
	controller_attach(device.controller);
	controller_set_mdts(device.controller, 0);
	if (controller_enable(device.controller, 0) && controller_create_queues(device.controller))
		device.load = load_new(device.controller, &identify,
				       (struct load_area){ 1, 0, device.blocks }, 1, SALT, &clock,
				       &waiter, &sink, &problem);
	if (!device.load)
		errx(EXIT_FAILURE, "%s", problem.text);
}

static void write_at_random(uint32_t writes, uint32_t cuts)
{
	struct load_shape shape = { .writes = writes / cuts,
				    .depth = LOAD_USUAL_DEPTH,
				    .bytes_per_write = 4096,
				    .flush_every = 1000,
				    .area_percent = 100 };
	double began_s = cpu_s();
	struct rusage usage;

	ledger_note_filled(device.load->ledger, ledger_next_number(device.load->ledger));
	for (uint32_t cut = 0; cut < cuts; cut++) {
		if (!load_start(device.load, &shape))
			errx(EXIT_FAILURE, "%s", load_failure(device.load));
		while (load_running(device.load)) {
			turn(NULL, 0);
			load_poll(device.load);
		}
		if (device.ended.acknowledged != shape.writes)
			errx(EXIT_FAILURE, "a load did not finish");
		load_note_cut(device.load);
	}
	getrusage(RUSAGE_SELF, &usage);
	printf("{\"writes_per_s\": %.0f, \"peak_bytes\": %ld}\n",
	       (double)shape.writes * cuts / (cpu_s() - began_s), usage.ru_maxrss * 1024);
}

/* From one buffer in the processor's cache to another, which is memcpy at its best. */
static double copy_s(double bytes)
{
	static void *(*volatile library_copy)(void *, const void *, size_t) = memcpy;
	uint8_t *buffers = device.port.dma + DMA_LOAD_BUFFERS;
	double began_s = cpu_s();

	for (uint64_t left = (uint64_t)bytes / BULK_BYTES; left; left--)
		library_copy(buffers, buffers + BULK_BYTES, BULK_BYTES);
	return cpu_s() - began_s;
}

static void fill_and_check(void)
{
	double bytes = (double)device.blocks * device.block_bytes;
	double began_s = cpu_s();
	bool done = load_fill(device.load, false);
	double filled_s = cpu_s();
	int64_t filled_ns = monotonic_ns();
	double check_s;

	if (!done || !load_read_back(device.load, true) ||
	    device.found.blocks[BLOCK_INTACT] != device.blocks)
		errx(EXIT_FAILURE, "not every block was filled and found intact");
	check_s = (cpu_s() - filled_s) *
		  (1 - (double)device.reading_ns / (double)(monotonic_ns() - filled_ns));
	printf("{\"fill\": %.0f, \"check\": %.0f, \"memcpy\": %.0f}\n",
	       bytes / (filled_s - began_s), bytes / check_s, bytes / copy_s(bytes));
}

int main(int count, char **words)
{
	bool fills = count == 4 && strcmp(words[1], "fill") == 0;

	if (!fills && (count != 6 || strcmp(words[1], "random") != 0))
		errx(EXIT_FAILURE,
		     "give random or fill, BLOCK_BYTES, AREA_BYTES and for random WRITES and CUTS");
	device.block_bytes = strtoul(words[2], NULL, 0) == SECTOR_BYTES ? SECTOR_BYTES : 4096;
	device.blocks = strtoull(words[3], NULL, 0) / device.block_bytes;
	open_load();
	if (fills)
		fill_and_check();
	else
		write_at_random(strtoul(words[4], NULL, 0), strtoul(words[5], NULL, 0) ?: 1);
	return 0;
}
