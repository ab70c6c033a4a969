/* The client's life and its poll. */
#include "harness/mi/mctp_packet.h"
#include "harness/mi/state.h"
#include "harness/util/memory.h"

/* Far more than a stalled host can find waiting: a longest response on every tag. */
#define MAX_EVENTS_PER_POLL 1024

struct mi_client *mi_new(struct rig *rig, const struct wiring *wiring, struct waiter *waiter,
			 struct event_sink *sink)
{
	struct mi_client *mi = must_alloc(1, sizeof(*mi));

	mi->clock = rig->clock;
	mi->wiring = wiring;
	mi->command_gap_ns = wiring->management.command_gap_ns;
	mi->waiter = waiter;
	mi->sink = sink;
	mi->port = rig->mctp;
	if (rig->smbus)
		bus_reader_init(&mi->reader, rig->smbus, rig->clock);
	if (!mi->port) {
		mi->link = mctp_smbus_new(&mi->reader.port, rig->clock, wiring);
		mi->port = mctp_smbus_port(mi->link);
	}
	for (size_t i = 0; i < MAX_EXCHANGES; i++)
		mi->exchanges[i].progress = MI_UNANSWERED;
	return mi;
}

void mi_free(struct mi_client *mi)
{
	if (!mi)
		return;
	for (size_t i = 0; i < MAX_EXCHANGES; i++) {
		free((void *)mi->exchanges[i].response.data.data);
		free((void *)mi->exchanges[i].request.data);
	}
	for (size_t i = 0; i < mi->outbound.early_count; i++)
		free((void *)mi->outbound.early[i].bytes.data);
	mctp_smbus_free(mi->link);
	free(mi);
}

static void take_packet(struct mi_client *mi, const struct mctp_event *port_event)
{
	struct event event = { .kind = EVENT_PACKET,
			       .when = { port_event->began.first_ns, port_event->ended.last_ns },
			       .packet = { port_event->kind == MCTP_PACKET_IN,
					   port_event->bytes } };
	struct tag *tag = &mi->tags[port_event->tag % MCTP_TAGS];
	struct mctp_packet packet;

	if (!event.packet.from_drive)
		sending_take_event(mi, port_event);
	else if (mctp_packet_decode(port_event->bytes, &packet) && !packet.route.tag_owner)
		tag->arriving_since_ns =
			min_i64(tag->arriving_since_ns, port_event->began.first_ns);
	limits_allow_busy_bus(mi, event.when);
	mi->sink->put(mi->sink, &event);
}

static void take_event(struct mi_client *mi, const struct mctp_event *port_event)
{
	if (port_event->kind == MCTP_PACKET_IN || port_event->kind == MCTP_PACKET_OUT)
		take_packet(mi, port_event);
	else if (port_event->kind == MCTP_POSTED)
		receiving_take_posted(mi, port_event);
	else if (port_event->kind != MCTP_RECEIVED)
		sending_take_event(mi, port_event);
	else if (!sending_keeps_response(mi, port_event))
		receiving_take_response(mi, port_event);
}

/* Returns how many events there were, or -1. */
static int drain_ports(struct mi_client *mi, struct problem *problem)
{
	struct smbus_event unasked;
	struct mctp_event port_event;
	int count = 0;

	if (mi->link)
		mctp_smbus_suspend_timeout(mi->link, mi->paused || mi->reader.reading);
	else if (mi->reader.reading &&
		 mi->reader.port.poll(&mi->reader.port, &unasked, problem) < 0)
		return -1;

	for (; count < MAX_EVENTS_PER_POLL; count++) {
		int got = mi->port->poll(mi->port, &port_event, problem);

		if (got <= 0)
			return got < 0 ? -1 : count;
		take_event(mi, &port_event);
	}
	return count;
}

static int64_t next_work_ns(const struct mi_client *mi)
{
	return min_i64(min_i64(sending_next_ns(mi), limits_next_ns(mi)),
		       mi->reader.reading ? mi->reader.stuck_ns : NEVER_NS);
}

int mi_poll(struct mi_client *mi, int64_t *next_ns, struct problem *problem)
{
	bool was_reading = mi->reader.reading;
	bool active = mi_busy(mi) || was_reading;
	uint64_t drops = mi->drops;

	/* The clock is read first, so that a limit passes only after a look that found nothing. */
	if (active)
		mi->looked_ns = mi_now(mi);

	int count = drain_ports(mi, problem);

	if (count < 0)
		return -1;
	*next_ns = NEVER_NS;
	if (active) {
		if (sending_run_timers(mi, problem) < 0)
			return -1;
		limits_expire(mi);
		sending_start_next(mi);
		/* Whoever waits for what just happened must see it before a virtual clock skips. */
		bool moved = count > 0 || drops != mi->drops || was_reading != mi->reader.reading;

		*next_ns = moved ? mi->looked_ns : next_work_ns(mi);
	}
	if (mi->link)
		*next_ns = min_i64(*next_ns, mctp_smbus_next_ns(mi->link));
	return 0;
}

static const struct mi_exchange *find(const struct mi_client *mi, uint64_t id)
{
	for (size_t i = 0; i < MAX_EXCHANGES; i++)
		if (mi->exchanges[i].request.fields.id == id)
			return &mi->exchanges[i];
	return NULL;
}

enum mi_progress mi_progress(const struct mi_client *mi, uint64_t id)
{
	const struct mi_exchange *exchange = find(mi, id);

	return exchange ? exchange->progress : MI_UNANSWERED;
}

const struct oob_response_event *mi_await(struct mi_client *mi, uint64_t id)
{
	while (exchange_open(mi, id) && mi->waiter->turn(mi->waiter, NEVER_NS))
		;

	const struct mi_exchange *exchange = find(mi, id);

	return exchange && exchange->progress == MI_ANSWERED ? &exchange->response : NULL;
}

uint64_t mi_nacks(const struct mi_client *mi)
{
	return mi->link ? mctp_smbus_nacks(mi->link) : 0;
}

bool mi_receives_aems(const struct mi_client *mi)
{
	return mi->link;
}

bool mi_busy(const struct mi_client *mi)
{
	return mi->open_count > 0 || mi->live_tags > 0 || mi->outbound.active;
}

void mi_forget(struct mi_client *mi)
{
	bool holds = mi->outbound.release_ns != NEVER_NS && mi->outbound.active;

	/* A request that never started is not on the timeline, and needs no end there. */
	while (mi->open_count > 0) {
		if (mi->open[0]->progress == MI_QUEUED)
			exchange_end(mi, mi->open[0], MI_UNANSWERED);
		else
			exchange_give_up(mi, mi->open[0], false);
	}
	for (uint8_t tag = 0; tag < MCTP_TAGS; tag++)
		exchange_drop_tag(mi, tag);
	/* A port that still holds the request is no use until it has let go. */
	mi->outbound.release_ns = NEVER_NS;
	if (holds)
		mi->port->release(mi->port);
	mi->paused = false;
	mi->connected = false;
	mi->eid = MCTP_NULL_EID;
}
