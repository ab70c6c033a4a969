#include "drivers/smbus/smbus.h"

#include <string.h>

#include "drivers/host/worker.h"
#include "drivers/smbus/wire_time.h"
#include "harness/util/memory.h"

/* Room for the packets of several of the longest responses. */
#define MAX_EVENTS 1024
/* Each poll that finds nothing narrows the span of the next packet. */
#define POLL_INTERVAL_NS (2 * NS_PER_MS)
#define UNSIGNALLED_POLL_INTERVAL_NS (500 * NS_PER_US)
/* A device that never stops sending must not keep the host's own transfers waiting. */
#define MAX_PACKETS_PER_POLL 128
#define CLOSE_TIMEOUT_NS (10 * NS_PER_S)
/* The longest response takes the bus for about half of this at 100 kHz. */
#define FAULT_TIMEOUT_NS NS_PER_S
#define LEAST_TRIES 4
/* NVMe-MI gives an endpoint this long to start, and no rule counts a NACK before that. */
#define POWER_SETTLES_NS NS_PER_S

struct smbus_worker {
	struct smbus_port port;
	struct adapter *adapter;
	const struct wiring *wiring;
	struct real_clock clock;
	struct worker worker;
	/* When the adapter was last seen to hold no packet. */
	int64_t empty_ns;
	/* Set by the sampling thread. */
	_Atomic int64_t all_on_ns;
};

static void port_write(struct smbus_port *port, uint8_t address, const uint8_t *bytes,
		       size_t length)
{
	struct smbus_transfer transfer = { .address = address };

	transfer.length = length < SMBUS_MAX_BYTES ? length : SMBUS_MAX_BYTES;
	memcpy(transfer.bytes, bytes, transfer.length);
	worker_post(&((struct smbus_worker *)port)->worker, &transfer);
}

static void port_read(struct smbus_port *port, uint8_t address, uint16_t offset,
		      size_t offset_bytes, size_t length)
{
	struct smbus_transfer transfer = { .address = address };

	if (offset_bytes == 2)
		transfer.bytes[transfer.length++] = (uint8_t)(offset >> 8);
	transfer.bytes[transfer.length++] = (uint8_t)offset;
	transfer.read_length = length < SMBUS_MAX_READ_BYTES ? length : SMBUS_MAX_READ_BYTES;
	worker_post(&((struct smbus_worker *)port)->worker, &transfer);
}

static int port_poll(struct smbus_port *port, struct smbus_event *event, struct problem *problem)
{
	return worker_poll(&((struct smbus_worker *)port)->worker, event, problem);
}

/* This runs before every transfer, since a mux on the drive forgets its channel at each cut. */
static enum transfer_result select_channel(struct smbus_worker *smbus, struct problem *problem)
{
	const struct management_wiring *wiring = &smbus->wiring->management;

	if (!wiring->mux_address)
		return TRANSFER_DONE;
	return smbus->adapter->select(smbus->adapter, wiring->mux_address,
				      (uint8_t)(1U << wiring->mux_channel), problem);
}

/*
 * Drives behind different muxes have the same addresses, so only one channel of the bus may be
 * open. A mux that does not answer has no power, and then has none open.
 */
static void close_mux(struct smbus_worker *smbus, uint8_t address)
{
	struct problem ignored;

	if (address)
		smbus->adapter->select(smbus->adapter, address, 0, &ignored);
}

/* A slot that was killed has left its channel open. */
static void close_other_muxes(struct smbus_worker *smbus)
{
	const struct wiring *wiring = smbus->wiring;
	bool is_done[UINT8_MAX + 1] = { false };

	is_done[wiring->management.mux_address] = true;
	for (size_t i = 0; i < wiring->neighbour_count; i++) {
		uint8_t address = wiring->neighbours[i].wiring->management.mux_address;

		if (wiring->neighbours[i].shares_bus && !is_done[address]) {
			is_done[address] = true;
			close_mux(smbus, address);
		}
	}
}

static int take_packets(struct smbus_worker *smbus, struct problem *problem)
{
	for (int i = 0; i < MAX_PACKETS_PER_POLL; i++) {
		struct smbus_event event = { .kind = SMBUS_RECEIVED };
		int64_t asked_ns = real_clock_now(&smbus->clock);
		int length = smbus->adapter->receive(smbus->adapter, event.bytes, problem);

		if (length <= 0) {
			smbus->empty_ns = asked_ns;
			return length;
		}
		event.length = (size_t)length;
		event.ended =
			arrival_end(smbus->wiring, smbus->empty_ns, real_clock_now(&smbus->clock));
		event.began = arrival_start(smbus->wiring, event.ended, event.length);
		worker_report(&smbus->worker, &event);
	}
	return 0;
}

static enum transfer_result attempt(struct smbus_worker *smbus,
				    const struct smbus_transfer *transfer,
				    struct smbus_event *event, struct problem *problem)
{
	enum transfer_result result = select_channel(smbus, problem);

	/* The call returns the acknowledgement, so all of the transfer lies within it. */
	event->began.first_ns = real_clock_now(&smbus->clock);
	if (result == TRANSFER_DONE)
		result = smbus->adapter->transfer(smbus->adapter, transfer, event->bytes, problem);
	event->began.last_ns = real_clock_now(&smbus->clock);
	return result;
}

static bool may_lack_power(const struct smbus_worker *smbus, int64_t at_ns)
{
	int64_t all_on_ns = smbus->all_on_ns;

	return all_on_ns == NEVER_NS ||
	       at_ns < all_on_ns + max_i64(smbus->wiring->slack.relay_ns, POWER_SETTLES_NS);
}

/* A fault of the bus says nothing about the drive, so the transfer is made again. */
static enum transfer_result attempt_past_faults(struct smbus_worker *smbus,
						const struct smbus_transfer *transfer,
						struct smbus_event *event, struct problem *problem)
{
	int64_t deadline_ns = real_clock_now(&smbus->clock) + FAULT_TIMEOUT_NS;

	for (int tries = 1;; tries++) {
		enum transfer_result result = attempt(smbus, transfer, event, problem);

		if (result != TRANSFER_BUS_FAULT)
			return result;
		if (may_lack_power(smbus, event->began.first_ns) || worker_stopping(&smbus->worker))
			return TRANSFER_NACKED;
		if (tries >= LEAST_TRIES && event->began.last_ns > deadline_ns)
			break;
		/* What won the bus may be a response. */
		if (smbus->adapter->receive && take_packets(smbus, problem) < 0)
			return TRANSFER_FAILED;
		sleep_ns(UNSIGNALLED_POLL_INTERVAL_NS);
	}
	problem_say(problem,
		    "the SMBus adapter cannot get the bus: %s. Either the wiring or the drive "
		    "holds it; check the pull-ups and the level translator, and whether SMBCLK and "
		    "SMBDAT go high with the drive taken out",
		    problem->text);
	return TRANSFER_FAILED;
}

static int do_transfer(struct smbus_worker *smbus, const struct smbus_transfer *transfer,
		       struct problem *problem)
{
	struct smbus_event event = { 0 };
	enum transfer_result result = attempt_past_faults(smbus, transfer, &event, problem);

	if (result == TRANSFER_FAILED)
		return -1;
	event.ended = event.began;
	event.kind = result == TRANSFER_DONE ? SMBUS_DONE : SMBUS_NACKED;
	event.length = result == TRANSFER_DONE ? transfer->read_length : 0;
	worker_report(&smbus->worker, &event);
	return 0;
}

static int serve_once(struct smbus_worker *smbus, struct problem *problem)
{
	struct adapter *adapter = smbus->adapter;
	int64_t gap_ns = adapter->arrival.fd < 0 ? UNSIGNALLED_POLL_INTERVAL_NS : POLL_INTERVAL_NS;
	struct smbus_transfer transfer;

	if (!worker_next_job(&smbus->worker, &transfer))
		worker_wait(&smbus->worker, &adapter->arrival, 1,
			    adapter->receive ? gap_ns : NEVER_NS);
	else if (do_transfer(smbus, &transfer, problem) < 0)
		return -1;
	/* A queued transfer goes first, since a step may have timed it. */
	if (!adapter->receive || !ring_is_empty(&smbus->worker.jobs))
		return 0;
	return take_packets(smbus, problem);
}

static void run(void *context)
{
	struct smbus_worker *smbus = context;
	struct problem problem;

	close_other_muxes(smbus);
	while (!worker_stopping(&smbus->worker)) {
		if (serve_once(smbus, &problem) < 0) {
			worker_fail(&smbus->worker, &problem);
			return;
		}
	}
	close_mux(smbus, smbus->wiring->management.mux_address);
}

struct smbus_port *smbus_start(struct adapter *adapter, const struct wiring *wiring,
			       const struct real_clock *clock, struct problem *problem)
{
	struct smbus_worker *smbus = must_alloc(1, sizeof(*smbus));
	struct worker_plan plan = {
		.name = "the SMBus adapter",
		.run = run,
		.context = smbus,
		.job_bytes = sizeof(struct smbus_transfer),
		.max_jobs = SMBUS_MAX_TRANSFERS,
		.event_bytes = sizeof(struct smbus_event),
		.max_events = MAX_EVENTS,
	};

	smbus->port =
		(struct smbus_port){ adapter->receive != NULL, port_write, port_read, port_poll };
	smbus->adapter = adapter;
	smbus->wiring = wiring;
	smbus->clock = *clock;
	if (worker_start(&smbus->worker, plan, problem) == 0)
		return &smbus->port;
	adapter->close(adapter);
	free(smbus);
	return NULL;
}

void smbus_note_rails(struct smbus_port *port, int64_t all_on_ns)
{
	((struct smbus_worker *)port)->all_on_ns = all_on_ns;
}

int smbus_close(struct smbus_port *port, struct problem *problem)
{
	struct smbus_worker *smbus = (struct smbus_worker *)port;

	if (!smbus)
		return 0;
	if (worker_stop(&smbus->worker, CLOSE_TIMEOUT_NS, problem) < 0)
		return -1;
	smbus->adapter->close(smbus->adapter);
	free(smbus);
	return 0;
}
