#include "harness/mi/mctp_smbus.h"

#include "harness/mi/bus_time.h"
#include "harness/mi/mctp_packet.h"
#include "harness/mi/smbus_frame.h"
#include "harness/util/memory.h"

/* Each retry waits this much longer than the one before. */
#define RETRY_STEP_NS (500 * NS_PER_US)
/* The messages that can be arriving at once: a response on each tag, and one of its own. */
#define STREAMS (MCTP_TAGS + 1)
#define POSTED_STREAM MCTP_TAGS
/* Every tag can time out at once, with events from calls between two polls besides. */
#define MAX_EVENTS (STREAMS + 4)
/* Bounds one poll on a bus that is full of other traffic. */
#define MAX_TRANSFERS_PER_POLL 64

enum sending {
	SENDING_NOTHING,
	SENDING_PACKET,
	SENDING_HELD,
	SENDING_AFTER_NACK,
};

struct outgoing {
	enum sending state;
	struct mctp_route route;
	bool hold;
	bool dropped;
	size_t index;
	int retries;
	int64_t retry_ns;
	struct span began;
	struct span ended;
	size_t length;
	size_t packet_length;
	uint8_t packet[MCTP_HEADER_BYTES + MCTP_UNIT_BYTES];
	uint8_t message[MCTP_MAX_MESSAGE_BYTES];
};

struct incoming {
	struct span began;
	struct span ended;
	struct mctp_assembly assembly;
};

struct mctp_smbus {
	struct mctp_port port;
	struct smbus_port *smbus;
	struct clock_port *clock;
	const struct wiring *wiring;

	bool timeout_suspended;
	uint64_t nacks;
	/* When the messages that have begun to arrive count as broken off; or NEVER_NS. */
	int64_t timeout_ns;

	size_t event_count;
	size_t events_taken;
	struct mctp_event events[MAX_EVENTS];
	/* What the bytes of packet events point into. */
	struct smbus_event transfer;
	uint8_t sent_packet[MCTP_HEADER_BYTES + MCTP_UNIT_BYTES];

	struct outgoing out;
	struct incoming in[STREAMS];
};

static struct mctp_smbus *link_of(struct mctp_port *port)
{
	return (struct mctp_smbus *)port;
}

static void tell(struct mctp_smbus *link, enum mctp_event_kind kind, uint8_t tag, struct span began,
		 struct span ended, struct bytes bytes)
{
	if (link->event_count < MAX_EVENTS)
		link->events[link->event_count++] =
			(struct mctp_event){ kind, tag, began, ended, bytes };
}

static void tell_of_request(struct mctp_smbus *link, enum mctp_event_kind kind)
{
	struct outgoing *out = &link->out;

	out->state = kind == MCTP_HELD ? SENDING_HELD : SENDING_NOTHING;
	tell(link, kind, out->route.tag, out->began, out->ended, (struct bytes){ 0 });
}

/* One packet is with the adapter at a time, since a retry must not come after its successor. */
static void write_packet(struct mctp_smbus *link)
{
	const struct management_wiring *management = &link->wiring->management;
	struct outgoing *out = &link->out;
	struct mctp_packet packet =
		mctp_fragment(out->route, (struct bytes){ out->message, out->length }, out->index);
	uint8_t wire[sizeof(out->packet) + SMBUS_FRAME_OVERHEAD_BYTES];

	if (packet.last && out->hold) {
		tell_of_request(link, MCTP_HELD);
		return;
	}
	out->packet_length = mctp_packet_encode(&packet, out->packet);
	out->state = SENDING_PACKET;

	struct smbus_frame frame = { .destination = management->endpoint_address,
				     .source = management->host_address,
				     .packet = { out->packet, out->packet_length } };
	size_t length = smbus_frame_encode(&frame, wire);

	link->smbus->write(link->smbus, frame.destination, wire + 1, length - 1);
}

static void packet_acknowledged(struct mctp_smbus *link)
{
	struct outgoing *out = &link->out;

	memcpy(link->sent_packet, out->packet, out->packet_length);
	tell(link, MCTP_PACKET_OUT, out->route.tag, link->transfer.began, link->transfer.ended,
	     (struct bytes){ link->sent_packet, out->packet_length });
	out->retries = 0;
	if (++out->index == mctp_packet_count(out->length))
		tell_of_request(link, MCTP_SENT);
	else if (out->dropped)
		tell_of_request(link, MCTP_NACKED);
	else
		write_packet(link);
}

static void write_ended(struct mctp_smbus *link)
{
	struct outgoing *out = &link->out;

	if (out->index == 0)
		out->began = link->transfer.began;
	out->ended = link->transfer.ended;
	link->nacks += link->transfer.kind == SMBUS_NACKED;
	if (link->transfer.kind == SMBUS_DONE) {
		packet_acknowledged(link);
	} else if (out->dropped || out->retries == MCTP_SMBUS_RETRIES) {
		tell_of_request(link, MCTP_NACKED);
	} else {
		out->state = SENDING_AFTER_NACK;
		out->retry_ns = link->clock->now(link->clock) + ++out->retries * RETRY_STEP_NS;
	}
}

static uint8_t stream_of(const struct mctp_packet *packet)
{
	return packet->route.tag_owner ? POSTED_STREAM : packet->route.tag;
}

static void tell_of_message(struct mctp_smbus *link, uint8_t stream, struct span began,
			    struct span ended, struct bytes bytes)
{
	tell(link, stream == POSTED_STREAM ? MCTP_POSTED : MCTP_RECEIVED, stream % MCTP_TAGS, began,
	     ended, bytes);
}

static void tell_of_loss(struct mctp_smbus *link, uint8_t stream)
{
	tell_of_message(link, stream, link->in[stream].began, link->in[stream].ended,
			(struct bytes){ 0 });
}

static void assemble(struct mctp_smbus *link, const struct mctp_packet *packet)
{
	uint8_t stream = stream_of(packet);
	struct incoming *in = &link->in[stream];

	if (!in->assembly.open) {
		in->began = link->transfer.began;
		in->ended = link->transfer.ended;
	}

	struct mctp_assembled result = mctp_assemble(&in->assembly, packet);

	if (result.broke)
		tell_of_loss(link, stream);
	if (packet->first)
		in->began = link->transfer.began;
	in->ended = link->transfer.ended;
	if (result.complete)
		tell_of_message(link, stream, in->began, in->ended,
				(struct bytes){ in->assembly.message, in->assembly.length });
}

static void packet_arrived(struct mctp_smbus *link)
{
	const struct smbus_event *transfer = &link->transfer;
	struct smbus_frame frame;
	struct mctp_packet packet;
	enum smbus_frame_state state =
		smbus_frame_decode((struct bytes){ transfer->bytes, transfer->length }, &frame);

	if (state == SMBUS_FRAME_FOREIGN || !mctp_packet_decode(frame.packet, &packet))
		return;
	if (state == SMBUS_FRAME_GOOD)
		tell(link, MCTP_PACKET_IN, packet.route.tag, transfer->began, transfer->ended,
		     frame.packet);
	/* Other devices' packets only keep the bus busy. */
	if (frame.source != link->wiring->management.endpoint_address)
		return;
	if (state == SMBUS_FRAME_GOOD)
		assemble(link, &packet);
	else
		tell_of_message(link, stream_of(&packet), transfer->began, transfer->ended,
				(struct bytes){ 0 });
}

/* The timeout runs from the latest traffic of any kind, since a busy bus excuses a gap. */
static void restart_timeout(struct mctp_smbus *link)
{
	bool arriving = false;

	for (uint8_t stream = 0; stream < STREAMS; stream++)
		arriving |= link->in[stream].assembly.open;
	link->timeout_ns = NEVER_NS;
	if (arriving && !link->timeout_suspended)
		link->timeout_ns = link->clock->now(link->clock) + MCTP_PACKET_TIMEOUT_NS +
				   link->wiring->slack.adapter_ns +
				   bus_message_ns(link->wiring, SMBUS_FRAME_MAX_PACKET_BYTES);
}

static void break_off(struct mctp_smbus *link, uint8_t stream)
{
	if (link->in[stream].assembly.open)
		tell_of_loss(link, stream);
	link->in[stream].assembly.open = false;
}

static void run_timers(struct mctp_smbus *link, int64_t looked_ns)
{
	if (link->out.state == SENDING_AFTER_NACK && looked_ns >= link->out.retry_ns)
		write_packet(link);
	if (looked_ns < link->timeout_ns)
		return;
	for (uint8_t stream = 0; stream < STREAMS; stream++)
		break_off(link, stream);
	link->timeout_ns = NEVER_NS;
}

static int gather_events(struct mctp_smbus *link, struct problem *problem)
{
	for (int i = 0; i < MAX_TRANSFERS_PER_POLL && link->event_count == 0; i++) {
		/* The clock is read first, so that a stalled host cannot time a packet out. */
		bool timed = mctp_smbus_next_ns(link) != NEVER_NS;
		int64_t looked_ns = timed ? link->clock->now(link->clock) : 0;
		int got = link->smbus->poll(link->smbus, &link->transfer, problem);

		if (got == 0 && timed)
			run_timers(link, looked_ns);
		if (got <= 0)
			return got;
		if (link->transfer.kind == SMBUS_RECEIVED)
			packet_arrived(link);
		else if (link->out.state == SENDING_PACKET)
			write_ended(link);
		restart_timeout(link);
	}
	return 0;
}

static int port_poll(struct mctp_port *port, struct mctp_event *port_event, struct problem *problem)
{
	struct mctp_smbus *link = link_of(port);

	if (link->event_count == 0 && gather_events(link, problem) < 0)
		return -1;
	if (link->event_count == 0)
		return 0;
	*port_event = link->events[link->events_taken++];
	if (link->events_taken == link->event_count)
		link->events_taken = link->event_count = 0;
	return 1;
}

static void port_send(struct mctp_port *port, uint8_t eid, uint8_t tag, struct bytes message,
		      bool hold)
{
	struct mctp_smbus *link = link_of(port);
	struct outgoing *out = &link->out;

	out->route = (struct mctp_route){ eid, link->wiring->management.host_eid, tag, true };
	out->hold = hold;
	out->dropped = false;
	out->index = 0;
	out->retries = 0;
	out->began = out->ended = span_at(link->clock->now(link->clock));
	if (message.length > sizeof(out->message)) {
		tell_of_request(link, MCTP_NACKED);
		return;
	}
	out->length = message.length;
	memcpy(out->message, message.data, message.length);
	write_packet(link);
}

static void port_release(struct mctp_port *port)
{
	struct mctp_smbus *link = link_of(port);

	link->out.hold = false;
	if (link->out.state == SENDING_HELD)
		write_packet(link);
}

static void port_drop_tag(struct mctp_port *port, uint8_t tag)
{
	struct mctp_smbus *link = link_of(port);
	struct outgoing *out = &link->out;

	if (out->state == SENDING_NOTHING || out->route.tag != tag)
		return;
	out->dropped = true;
	if (out->state != SENDING_PACKET)
		tell_of_request(link, MCTP_NACKED);
}

struct mctp_smbus *mctp_smbus_new(struct smbus_port *smbus, struct clock_port *clock,
				  const struct wiring *wiring)
{
	struct mctp_smbus *link = must_alloc(1, sizeof(*link));

	link->port = (struct mctp_port){ port_send, port_release, port_drop_tag, port_poll };
	link->smbus = smbus;
	link->clock = clock;
	link->wiring = wiring;
	link->timeout_ns = NEVER_NS;
	return link;
}

void mctp_smbus_free(struct mctp_smbus *link)
{
	free(link);
}

struct mctp_port *mctp_smbus_port(struct mctp_smbus *link)
{
	return &link->port;
}

int64_t mctp_smbus_next_ns(const struct mctp_smbus *link)
{
	if (link->event_count > 0)
		return 0;
	if (link->out.state == SENDING_AFTER_NACK)
		return min_i64(link->out.retry_ns, link->timeout_ns);
	return link->timeout_ns;
}

void mctp_smbus_suspend_timeout(struct mctp_smbus *link, bool timeout_suspended)
{
	if (link->timeout_suspended == timeout_suspended)
		return;
	link->timeout_suspended = timeout_suspended;
	restart_timeout(link);
}

uint64_t mctp_smbus_nacks(const struct mctp_smbus *link)
{
	return link->nacks;
}
