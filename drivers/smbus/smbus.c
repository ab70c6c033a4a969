#include "drivers/smbus/smbus.h"

#include <string.h>

#include "drivers/host/worker.h"
#include "drivers/smbus/wire_time.h"
#include "harness/util/memory.h"

/* Several of the longest responses. */
#define MAX_NEWS 1024
/* Each look that finds nothing narrows the span of the next packet. */
#define LOOK_GAP_NS (2 * NS_PER_MS)
#define UNSIGNALLED_LOOK_GAP_NS (500 * NS_PER_US)
/* So that a babbling device cannot keep the host's own transfers waiting. */
#define MAX_PACKETS_PER_LOOK 128
#define CLOSE_PATIENCE_NS (10 * NS_PER_S)

struct smbus {
	struct smbus_port port;
	struct adapter *adapter;
	const struct wiring *wiring;
	struct real_clock clock;
	struct worker worker;
	/* When the adapter was last seen to hold no packet. */
	int64_t empty_ns;
};

static void port_write(struct smbus_port *port, uint8_t address, const uint8_t *bytes,
		       size_t length)
{
	struct transfer transfer = { .address = address };

	transfer.length = length < SMBUS_MAX_BYTES ? length : SMBUS_MAX_BYTES;
	memcpy(transfer.bytes, bytes, transfer.length);
	worker_post(&((struct smbus *)port)->worker, &transfer);
}

static void port_read(struct smbus_port *port, uint8_t address, uint16_t offset,
		      size_t offset_bytes, size_t length)
{
	struct transfer transfer = { .address = address };

	if (offset_bytes == 2)
		transfer.bytes[transfer.length++] = (uint8_t)(offset >> 8);
	transfer.bytes[transfer.length++] = (uint8_t)offset;
	transfer.read_length = length < SMBUS_MAX_READ_BYTES ? length : SMBUS_MAX_READ_BYTES;
	worker_post(&((struct smbus *)port)->worker, &transfer);
}

static int port_poll(struct smbus_port *port, struct smbus_news *news, struct problem *problem)
{
	return worker_poll(&((struct smbus *)port)->worker, news, problem);
}

/* Before every transfer, since a mux on the drive forgets its channel at each cut. */
static enum transfer_result select_channel(struct smbus *smbus, struct problem *problem)
{
	const struct management_wiring *wiring = &smbus->wiring->management;

	if (!wiring->mux_address)
		return TRANSFER_DONE;
	return smbus->adapter->select(smbus->adapter, wiring->mux_address,
				      (uint8_t)(1U << wiring->mux_channel), problem);
}

static int do_transfer(struct smbus *smbus, const struct transfer *transfer,
		       struct problem *problem)
{
	struct smbus_news news = { 0 };
	enum transfer_result result = select_channel(smbus, problem);

	/* The call returns the acknowledgement, so all of the transfer lies within it. */
	news.began.first_ns = real_clock_now(&smbus->clock);
	if (result == TRANSFER_DONE)
		result = smbus->adapter->transfer(smbus->adapter, transfer, news.bytes, problem);
	news.began.last_ns = real_clock_now(&smbus->clock);
	if (result == TRANSFER_FAILED)
		return -1;
	news.ended = news.began;
	news.kind = result == TRANSFER_DONE ? SMBUS_DONE : SMBUS_NACKED;
	news.length = result == TRANSFER_DONE ? transfer->read_length : 0;
	worker_report(&smbus->worker, &news);
	return 0;
}

static int take_packets(struct smbus *smbus, struct problem *problem)
{
	for (int i = 0; i < MAX_PACKETS_PER_LOOK; i++) {
		struct smbus_news news = { .kind = SMBUS_RECEIVED };
		int64_t asked_ns = real_clock_now(&smbus->clock);
		int length = smbus->adapter->receive(smbus->adapter, news.bytes, problem);

		if (length <= 0) {
			smbus->empty_ns = asked_ns;
			return length;
		}
		news.length = (size_t)length;
		news.ended =
			arrival_end(smbus->wiring, smbus->empty_ns, real_clock_now(&smbus->clock));
		news.began = arrival_start(smbus->wiring, news.ended, news.length);
		worker_report(&smbus->worker, &news);
	}
	return 0;
}

static int take_turn(struct smbus *smbus, struct problem *problem)
{
	struct adapter *adapter = smbus->adapter;
	int64_t gap_ns = adapter->arrival.fd < 0 ? UNSIGNALLED_LOOK_GAP_NS : LOOK_GAP_NS;
	struct transfer transfer;

	if (!worker_next_job(&smbus->worker, &transfer))
		worker_wait(&smbus->worker, &adapter->arrival, 1,
			    adapter->receive ? gap_ns : NEVER_NS);
	else if (do_transfer(smbus, &transfer, problem) < 0)
		return -1;
	/* A transfer that is waiting goes first: it may be aimed at a moment. */
	if (!adapter->receive || !ring_is_empty(&smbus->worker.jobs))
		return 0;
	return take_packets(smbus, problem);
}

static void run(void *context)
{
	struct smbus *smbus = context;
	struct problem problem;

	while (!worker_stopping(&smbus->worker)) {
		if (take_turn(smbus, &problem) < 0) {
			worker_fail(&smbus->worker, &problem);
			return;
		}
	}
}

struct smbus_port *smbus_start(struct adapter *adapter, const struct wiring *wiring,
			       const struct real_clock *clock, struct problem *problem)
{
	struct smbus *smbus = must_alloc(1, sizeof(*smbus));
	struct worker_plan plan = {
		.name = "the SMBus adapter",
		.run = run,
		.context = smbus,
		.job_bytes = sizeof(struct transfer),
		.max_jobs = SMBUS_MAX_TRANSFERS,
		.news_bytes = sizeof(struct smbus_news),
		.max_news = MAX_NEWS,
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

int smbus_close(struct smbus_port *port, struct problem *problem)
{
	struct smbus *smbus = (struct smbus *)port;

	if (!smbus)
		return 0;
	if (worker_stop(&smbus->worker, CLOSE_PATIENCE_NS, problem) < 0)
		return -1;
	smbus->adapter->close(smbus->adapter);
	free(smbus);
	return 0;
}
