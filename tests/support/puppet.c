/* The puppet's registers, queues and time. */
#include "tests/support/puppet.h"

#include "harness/timeline/copy.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define PUPPET_OF(pointer, member) \
	((struct puppet *)((char *)(pointer)-offsetof(struct puppet, member)))

/* The two runs of DMA memory lie apart, and above 4 GiB. */
#define FIRST_RUN_ADDRESS UINT64_C(0x100000000)
#define RUN_DISTANCE UINT64_C(0x40000000)
#define LONGEST_IDLE_NS (50 * NS_PER_MS)

enum {
	CAP = 0x00,
	CC = 0x14,
	CSTS = 0x1c,
	AQA = 0x24,
	ASQ = 0x28,
	ACQ = 0x30,
	DOORBELLS = 0x1000
};

static uint64_t dma_address(struct pcie_port *port, size_t offset)
{
	(void)port;
	return FIRST_RUN_ADDRESS + offset / PCIE_DMA_RUN_BYTES * RUN_DISTANCE +
	       offset % PCIE_DMA_RUN_BYTES;
}

uint8_t *puppet_memory(struct puppet *puppet, uint64_t address, size_t bytes)
{
	uint64_t run = (address - FIRST_RUN_ADDRESS) / RUN_DISTANCE;
	uint64_t within = address % RUN_DISTANCE;

	PUPPET_INSIST(run < 2 && within + bytes <= PCIE_DMA_RUN_BYTES, "DMA outside the memory");
	return puppet->port.dma + run * PCIE_DMA_RUN_BYTES + within;
}

uint32_t puppet_page_bytes(const struct puppet *puppet)
{
	return 4096U << bits_of(puppet->cc, 10, 7);
}

static bool is_ready(const struct puppet *puppet)
{
	return puppet->cc & 1 && puppet->now_ns >= puppet->ready_ns;
}

static uint32_t read_register(struct pcie_port *port, uint32_t offset)
{
	struct puppet *puppet = PUPPET_OF(port, port);

	puppet->now_ns += PUPPET_STEP_NS;
	if (puppet->dead)
		return UINT32_MAX;
	if (offset < CAP + 8)
		return (uint32_t)(puppet->cap >> 8 * offset);
	return offset == CC ? puppet->cc : offset == CSTS && is_ready(puppet);
}

static uint8_t *ring_at(struct puppet *puppet, uint32_t offset)
{
	return puppet_memory(puppet, get_le64((uint8_t *)puppet->registers + offset), 1);
}

void puppet_reset(struct puppet *puppet)
{
	memset(puppet->queues, 0, sizeof(puppet->queues));
	puppet->cc = 0;
	puppet->has_log_context = false;
}

static void write_cc(struct puppet *puppet, uint32_t value)
{
	if (!(value & 1))
		puppet_reset(puppet);
	if (value & 1 && !(puppet->cc & 1)) {
		PUPPET_INSIST(bits_of(value, 10, 7) >= bits_of(puppet->cap, 51, 48),
			      "MPS < MPSMIN");
		puppet->ready_ns = puppet->now_ns + puppet->ready_delay_ns;
		puppet->queues[0] = (struct puppet_queue){
			.has_sq = true,
			.has_cq = true,
			.sq = ring_at(puppet, ASQ),
			.cq = ring_at(puppet, ACQ),
			.entries = bits_of(puppet->registers[AQA / 4], 11, 0) + 1,
			.phase = true,
		};
	}
	puppet->cc = value;
}

static void write_doorbell(struct puppet *puppet, uint32_t offset, uint32_t value)
{
	uint32_t stride = 4U << bits_of(puppet->cap, 35, 32);
	uint32_t number = offset / stride;
	struct puppet_queue *queue = &puppet->queues[number / 2 % PUPPET_QUEUES];

	PUPPET_INSIST(offset % stride == 0 && number < 2 * PUPPET_QUEUES && is_ready(puppet) &&
			      (number % 2 ? queue->has_cq : queue->has_sq),
		      "doorbell %u is of no queue", number);
	PUPPET_INSIST(value < queue->entries, "doorbell value %u is outside the ring", value);
	*(number % 2 ? &queue->cq_head : &queue->sq_tail) = value;
	puppet->doorbells++;
}

static void write_register(struct pcie_port *port, uint32_t offset, uint32_t value)
{
	struct puppet *puppet = PUPPET_OF(port, port);

	if (offset >= DOORBELLS)
		write_doorbell(puppet, offset - DOORBELLS, value);
	else if (offset == CC)
		write_cc(puppet, value);
	else if (offset < sizeof(puppet->registers))
		put_le32((uint8_t *)puppet->registers + offset, value);
}

void puppet_post(struct puppet *puppet, uint16_t id_of_queue, uint16_t id, uint16_t sq_head,
		 int status)
{
	struct puppet_queue *queue = &puppet->queues[id_of_queue];
	uint8_t *entry = queue->cq + (size_t)16 * queue->cq_tail;

	queue->cq_tail = (queue->cq_tail + 1) % queue->entries;
	PUPPET_INSIST(queue->cq_tail != queue->cq_head, "the host let a Completion Queue fill up");
	put_le32(entry, 0xc0de);
	put_le16(entry + 8, sq_head);
	put_le16(entry + 10, id_of_queue);
	put_le32(entry + 12, id | (uint32_t)queue->phase << 16 | (uint32_t)status << 17);
	queue->phase ^= queue->cq_tail == 0;
}

static bool serve_one(struct puppet *puppet, uint16_t id)
{
	struct puppet_queue *queue = &puppet->queues[id];
	struct puppet_command *command = &puppet->last_command;
	int status = PUPPET_SERVE;
	const uint8_t *entry;

	if (puppet->stalled || !queue->has_sq || queue->sq_head == queue->sq_tail)
		return false;
	entry = queue->sq + (size_t)64 * queue->sq_head;
	queue->sq_head = (queue->sq_head + 1) % queue->entries;
	*command = (struct puppet_command){ .queue = id,
					    .opcode = entry[0],
					    .id = get_le16(entry + 2),
					    .nsid = get_le32(entry + 4),
					    .prp = { get_le64(entry + 24), get_le64(entry + 32) } };
	for (size_t i = 10; i < COUNT_OF(command->cdw); i++)
		command->cdw[i] = get_le32(entry + 4 * i);

	if (puppet->intercept)
		status = puppet->intercept(puppet, command);
	if (status == PUPPET_SERVE)
		status = puppet_serve(puppet, command);
	if (status != PUPPET_SWALLOW)
		puppet_post(puppet, id, command->id, queue->sq_head, status);
	return true;
}

/* Each turn serves one command of each queue, so a load's queue stays deep. */
static bool turn(struct waiter *waiter, int64_t deadline_ns)
{
	struct puppet *puppet = PUPPET_OF(waiter, waiter);
	bool busy = false;

	for (uint16_t id = 0; id < PUPPET_QUEUES; id++)
		busy |= serve_one(puppet, id);
	puppet->turns++;
	puppet->now_ns += PUPPET_STEP_NS;
	if (!busy)
		puppet->now_ns +=
			max_i64(0, min_i64(deadline_ns - puppet->now_ns, LONGEST_IDLE_NS));
	controller_poll(puppet->controller);
	if (puppet->load && load_running(puppet->load))
		load_poll(puppet->load);
	return puppet->now_ns < deadline_ns;
}

void puppet_take_turns(struct puppet *puppet, int turns)
{
	for (int i = 0; i < turns; i++)
		turn(&puppet->waiter, 0);
}

static int64_t now(struct clock_port *clock)
{
	struct puppet *puppet = PUPPET_OF(clock, clock);

	return puppet->now_ns += puppet->slowness_ns;
}

static void put(struct event_sink *sink, const struct event *event)
{
	struct puppet *puppet = PUPPET_OF(sink, sink);

	PUPPET_INSIST(puppet->event_count < PUPPET_MAX_EVENTS, "too many events");
	PUPPET_INSIST(event->when.first_ns <= event->when.last_ns, "a span runs backwards");
	puppet->events[puppet->event_count++] = test_keep(event_copy(event));
}

size_t puppet_count(const struct puppet *puppet, enum event_kind kind)
{
	size_t count = 0;

	for (size_t i = 0; i < puppet->event_count; i++)
		count += puppet->events[i]->kind == kind;
	return count;
}

const struct event *puppet_event(const struct puppet *puppet, enum event_kind kind, int index)
{
	int64_t left = index < 0 ? (int64_t)puppet_count(puppet, kind) + index : index;
	size_t i = 0;

	while (i < puppet->event_count && (puppet->events[i]->kind != kind || left-- != 0))
		i++;
	PUPPET_INSIST(i < puppet->event_count, "there is no event %d of kind %d", index, kind);
	return puppet->events[i];
}

void puppet_format(struct puppet *puppet, unsigned block_shift)
{
	put_le64(puppet->namespace_page, PUPPET_MEDIA_BYTES >> block_shift);
	puppet->namespace_page[130] = block_shift;
}

struct puppet *puppet_new(void)
{
	struct puppet *puppet = test_keep(must_alloc(1, sizeof(*puppet)));

	puppet->port = (struct pcie_port){ .read = read_register,
					   .write = write_register,
					   .dma = test_keep(must_alloc(PCIE_DMA_BYTES, 1)),
					   .dma_address = dma_address };
	puppet->clock.now = now;
	puppet->waiter.turn = turn;
	puppet->sink.put = put;
	puppet->cap = PUPPET_CAP;
	puppet->media = test_keep(must_alloc(PUPPET_MEDIA_BYTES, 1));
	puppet->lowest_block_written = UINT64_MAX;
	puppet->controller = test_keep(
		controller_new(0, &puppet->port, &puppet->clock, &puppet->waiter, &puppet->sink));
	puppet_format(puppet, 9);
	return puppet;
}

void puppet_start(struct puppet *puppet)
{
	ck_assert_uint_eq(controller_attach(puppet->controller), 0);
	controller_set_mdts(puppet->controller, puppet->mdts);
	ck_assert(controller_enable(puppet->controller, 0));
	ck_assert(controller_create_queues(puppet->controller));
}
