/* Commands that go on the timeline, from their submission to their completion or its absence. */
#include <libnvme.h>

#include "harness/nvme/state.h"

#define DEFAULT_TIMEOUT_NS (10 * NS_PER_S)
#define RECORDED_IDENTIFY_BYTES 16
/* From here on, MDTS allows more than the large buffer holds. */
#define AMPLE_MDTS 4

static uint64_t slot_bit(int slot)
{
	return UINT64_C(1) << slot;
}

static void settle(struct pending *pending, int status, uint32_t result)
{
	if (!pending->answer)
		return;
	pending->answer->settled = true;
	pending->answer->status = status;
	pending->answer->result = result;
	pending->answer = NULL;
}

static void release_buffer(struct controller *controller, struct pending *pending)
{
	if (pending->data.bytes > SMALL_TRANSFER_BYTES)
		controller->large_buffer_busy = false;
	pending->data.bytes = 0;
}

/* The last command that an SQ head has passed. Call it only once `queue->fetched` is above 0. */
static uint64_t fetched_id(const struct controller *controller, const struct queue *queue)
{
	return controller->recorded[queue->id].ids[(queue->fetched - 1) % QUEUE_MAX_ENTRIES];
}

static void complete(struct controller *controller, const struct queue *queue,
		     const struct completion *completion, struct span when)
{
	struct recorded_queue *recorded = &controller->recorded[queue->id];
	struct pending *pending = &recorded->slots[completion->slot];
	const uint8_t *data = controller->port->dma + pending->data.offset;
	bool succeeded = completion->status == NVME_SC_SUCCESS;
	struct event event = {
		.kind = EVENT_COMPLETE,
		.when = { max_i64(when.first_ns, pending->submitted_ns), when.last_ns },
		.complete = { .id = pending->id,
			      .queue = queue->id,
			      .status = completion->status,
			      .do_not_retry = completion->do_not_retry,
			      .result = completion->result,
			      .fetched_id = fetched_id(controller, queue) },
	};

	if (succeeded && pending->is_identify)
		event.complete.data = (struct bytes){ data, RECORDED_IDENTIFY_BYTES };
	if (succeeded && pending->answer && pending->answer->data)
		memcpy(pending->answer->data, data, pending->read_bytes);
	recorded->awaited_slots &= ~slot_bit(completion->slot);
	settle(pending, completion->status, completion->result);
	release_buffer(controller, pending);
	controller_record(controller, &event);
}

static void take_completions(struct controller *controller, struct queue *queue)
{
	struct recorded_queue *recorded = &controller->recorded[queue->id];
	int64_t look_ns = controller_now(controller);
	struct completion completion;

	while (queue_take(queue, &completion)) {
		look_ns = controller_now(controller);
		complete(controller, queue, &completion,
			 (struct span){ recorded->empty_ns, look_ns });
	}
	recorded->empty_ns = look_ns;
	queue_ring(queue);
}

static void give_up(struct controller *controller, struct recorded_queue *recorded, int slot,
		    bool timed_out)
{
	struct pending *pending = &recorded->slots[slot];
	struct event event = {
		.kind = EVENT_UNANSWERED,
		.when = { recorded->empty_ns, controller_now(controller) },
		.unanswered = { pending->id, timed_out },
	};

	recorded->awaited_slots &= ~slot_bit(slot);
	settle(pending, STATUS_NO_ANSWER, 0);
	controller_record(controller, &event);
}

/* Only a look that began after a command's deadline can end it. Returns the next deadline. */
static int64_t expire(struct controller *controller, struct recorded_queue *recorded)
{
	int64_t next_ns = NEVER_NS;

	for (uint64_t left = recorded->awaited_slots; left; left &= left - 1) {
		int slot = __builtin_ctzll(left);
		int64_t deadline_ns = recorded->slots[slot].deadline_ns;

		if (deadline_ns <= recorded->empty_ns)
			give_up(controller, recorded, slot, true);
		else
			next_ns = min_i64(next_ns, deadline_ns);
	}
	return next_ns;
}

int64_t controller_poll(struct controller *controller)
{
	int64_t next_ns = NEVER_NS;

	for (int id = 0; id < RECORDED_QUEUES; id++) {
		if (!controller->queues[id].in_flight)
			continue;
		take_completions(controller, &controller->queues[id]);
		next_ns = min_i64(next_ns, expire(controller, &controller->recorded[id]));
	}
	return next_ns;
}

void controller_abandon_queue(struct controller *controller, uint16_t id)
{
	struct queue *queue = &controller->queues[id];
	struct recorded_queue *recorded;

	/* A write load takes its own last completions. */
	if (id >= RECORDED_QUEUES || !queue->in_flight)
		return;
	recorded = &controller->recorded[id];
	take_completions(controller, queue);
	expire(controller, recorded);
	for (; queue->busy_slots; queue->busy_slots &= queue->busy_slots - 1) {
		int slot = __builtin_ctzll(queue->busy_slots);

		if (recorded->awaited_slots & slot_bit(slot))
			give_up(controller, recorded, slot, false);
		release_buffer(controller, &recorded->slots[slot]);
	}
	queue->in_flight = 0;
}

int controller_in_flight(const struct controller *controller)
{
	return __builtin_popcountll(controller->recorded[ADMIN_QUEUE].awaited_slots) +
	       __builtin_popcountll(controller->recorded[IO_QUEUE].awaited_slots);
}

bool controller_holds_fetched(const struct controller *controller)
{
	for (int id = 0; id < RECORDED_QUEUES; id++) {
		const struct recorded_queue *recorded = &controller->recorded[id];
		const struct queue *queue = &controller->queues[id];
		uint64_t last_id = queue->fetched ? fetched_id(controller, queue) : 0;

		for (uint64_t left = recorded->awaited_slots; left; left &= left - 1) {
			if (recorded->slots[__builtin_ctzll(left)].id <= last_id)
				return true;
		}
	}
	return false;
}

void controller_set_mdts(struct controller *controller, uint8_t mdts)
{
	controller->knows_mdts = true;
	controller->mdts = mdts;
}

uint32_t controller_max_transfer_bytes(const struct controller *controller)
{
	int64_t page_bytes = (int64_t)SMALL_TRANSFER_BYTES << NVME_CAP_MPSMIN(controller->cap);

	if (!controller->knows_mdts || controller->large_buffer_busy)
		return SMALL_TRANSFER_BYTES;
	if (!controller->mdts || controller->mdts >= AMPLE_MDTS)
		return MAX_TRANSFER_BYTES;
	return min_i64(page_bytes << controller->mdts, MAX_TRANSFER_BYTES);
}

/* It is zeroed, so that data which the drive never sent cannot pass for its answer. */
static struct transfer take_buffer(struct controller *controller, const struct command *command,
				   int slot)
{
	struct transfer data = { DMA_SMALL_BUFFER(command->queue, slot), SMALL_TRANSFER_BYTES };

	if (!command->read_bytes)
		return (struct transfer){ 0 };
	if (command->read_bytes > SMALL_TRANSFER_BYTES) {
		data = (struct transfer){ DMA_LARGE_BUFFER, command->read_bytes };
		controller->large_buffer_busy = true;
	}
	memset(controller->port->dma + data.offset, 0, command->read_bytes);
	return data;
}

/* `data` has no bytes unless it stands in for the buffer. Returns NULL if there is no room. */
static struct pending *submit(struct controller *controller, const struct command *command,
			      struct transfer data)
{
	struct event event = { .kind = EVENT_SUBMIT };
	struct recorded_queue *recorded;
	struct queue *queue;
	int slot;

	if (command->queue >= RECORDED_QUEUES ||
	    command->read_bytes > controller_max_transfer_bytes(controller))
		return NULL;
	queue = &controller->queues[command->queue];
	recorded = &controller->recorded[command->queue];
	slot = queue_next_slot(queue);
	if (slot < 0)
		return NULL;

	if (!data.bytes)
		data = take_buffer(controller, command, slot);
	recorded->ids[queue->pushed % QUEUE_MAX_ENTRIES] = ++controller->last_id;
	recorded->awaited_slots |= slot_bit(slot);
	queue_push(queue, slot, command, data);
	event.when.first_ns = controller_now(controller);
	queue_ring(queue);
	controller_flush_writes(controller);
	event.when.last_ns = controller_now(controller);

	recorded->slots[slot] = (struct pending){
		.id = controller->last_id,
		.submitted_ns = event.when.first_ns,
		.deadline_ns = event.when.last_ns +
			       (command->timeout_ns ? command->timeout_ns : DEFAULT_TIMEOUT_NS),
		.is_identify = queue->id == ADMIN_QUEUE && command->opcode == nvme_admin_identify,
		.data = data,
		.read_bytes = command->read_bytes,
	};
	event.submit = (struct submit_event){ controller->last_id, queue->id,	   command->opcode,
					      command->nsid,	   command->cdw10, command->cdw11 };
	controller_record(controller, &event);
	return &recorded->slots[slot];
}

bool controller_submit(struct controller *controller, const struct command *command)
{
	return submit(controller, command, (struct transfer){ 0 }) != NULL;
}

static struct answer await_answer(struct controller *controller, struct pending *pending,
				  void *data)
{
	struct answer answer = { .status = STATUS_NO_ANSWER, .data = data };

	if (!pending)
		return answer;
	pending->answer = &answer;
	controller_poll(controller);
	while (!answer.settled &&
	       controller->waiter->turn(controller->waiter, pending->deadline_ns))
		;
	if (!answer.settled)
		controller_poll(controller);
	pending->answer = NULL;
	return answer;
}

int controller_run(struct controller *controller, const struct command *command, void *data,
		   uint32_t *result)
{
	struct answer answer =
		await_answer(controller, submit(controller, command, (struct transfer){ 0 }), data);

	if (result)
		*result = answer.result;
	return answer.status;
}

int controller_run_at(struct controller *controller, const struct command *command,
		      struct transfer data)
{
	return await_answer(controller, submit(controller, command, data), NULL).status;
}
