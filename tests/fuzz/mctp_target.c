/*
 * Reassembly, from SMBus transfers to messages. The input is first played as packets, each with
 * its length before it. Then it is itself sent as a message, over the link as they have left it.
 */
#include "harness/mi/mctp_packet.h"
#include "harness/mi/mctp_smbus.h"
#include "harness/mi/smbus_frame.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/fuzz/recording.h"

#define ENDPOINT 0x1d
#define HOST 0x10
#define LARGEST_UNIT_BYTES (SMBUS_FRAME_MAX_PACKET_BYTES - MCTP_HEADER_BYTES)
#define SEED_BYTES 512

/* The flags byte of DSP0236, written out apart from the decoder's. */
/* The Tag Owner bit: the endpoint sends one such message at a time, on any tag. */
#define POSTED 0x08
#define FLAGS_AT 3
#define FIRST 0x80
#define LAST 0x40

struct bus {
	struct smbus_port port;
	struct smbus_event transfer;
	bool pending;
	struct mctp_port *link;
	/* What the link has reported. */
	int messages;
	int losses;
	uint8_t tag;
	struct bytes message;
};

static int bus_poll(struct smbus_port *port, struct smbus_event *event, struct problem *problem)
{
	struct bus *bus = (struct bus *)port;
	bool pending = bus->pending;

	(void)problem;
	*event = bus->transfer;
	bus->pending = false;
	return pending;
}

static int64_t stopped_clock(struct clock_port *clock)
{
	(void)clock;
	return 0;
}

/* With `damage`, one byte is changed on the wire. */
static void deliver(struct bus *bus, struct bytes packet, struct random *damage)
{
	struct smbus_frame frame = { HOST, ENDPOINT, packet };
	struct mctp_event event;
	struct problem problem;

	bus->transfer.length = smbus_frame_encode(&frame, bus->transfer.bytes);
	if (damage)
		bus->transfer.bytes[random_below(damage, bus->transfer.length)] ^=
			random_between(damage, 1, UINT8_MAX);
	bus->pending = true;
	while (bus->link->poll(bus->link, &event, &problem) > 0) {
		if (event.kind == MCTP_PACKET_IN) {
			HOLDS(!damage && same_bytes(event.bytes, packet), "a packet has changed");
		} else if (event.bytes.length) {
			bus->messages++;
			bus->tag = event.kind == MCTP_POSTED ? POSTED : event.tag;
			bus->message = event.bytes;
		} else {
			bus->losses++;
		}
	}
}

static void play_packets(struct bus *bus, struct bytes input)
{
	for (size_t at = 0; at < input.length;) {
		size_t length = min_i64(input.data[at], SMBUS_FRAME_MAX_PACKET_BYTES);
		struct bytes packet = { input.data + at + 1,
					min_i64(length, input.length - at - 1) };
		int before = bus->messages;

		deliver(bus, packet, NULL);
		at += 1 + packet.length;
		if (bus->messages == before)
			continue;
		HOLDS(packet.length >= MCTP_HEADER_BYTES && packet.data[FLAGS_AT] & LAST &&
			      bus->tag == min_i64(packet.data[FLAGS_AT] & 0x0f, POSTED),
		      "a message ends at a packet that is not the last of a response on its tag");
		length = packet.length - MCTP_HEADER_BYTES;
		HOLDS(bus->message.length >= length &&
			      bus->message.length <= MCTP_MAX_MESSAGE_BYTES &&
			      memcmp(bus->message.data + bus->message.length - length,
				     packet.data + MCTP_HEADER_BYTES, length) == 0,
		      "a message does not end with its last packet");
	}
}

enum mishap {
	NO_MISHAP,
	OTHER_TAG_BETWEEN,
	PACKET_DAMAGED,
	PACKET_LOST,
	MISHAP_COUNT,
};

/* In a unit and from a sequence number that the sender is free to choose. */
static void send_message(struct bus *bus, struct bytes message, uint8_t tag, enum mishap mishap,
			 struct random *random)
{
	size_t unit = random_one_in(random, 2)
			      ? MCTP_UNIT_BYTES
			      : random_between(random, MCTP_UNIT_BYTES, LARGEST_UNIT_BYTES);
	size_t count = (message.length + unit - 1) / unit;
	size_t victim = random_below(random, count);
	size_t sequence = random_below(random, 4);

	for (size_t i = 0; i < count; i++) {
		size_t length = min_i64(unit, message.length - i * unit);
		uint8_t packet[SMBUS_FRAME_MAX_PACKET_BYTES] = { 1, 8, 9 };
		const uint8_t other[] = { 1, 8, 9, FIRST | (tag + 1) % MCTP_TAGS, 0 };

		packet[FLAGS_AT] = (i == 0 ? FIRST : 0) | (i + 1 == count ? LAST : 0) |
				   (sequence + i) % 4 << 4 | tag;
		memcpy(packet + MCTP_HEADER_BYTES, message.data + i * unit, length);
		if (i == victim && mishap == OTHER_TAG_BETWEEN)
			deliver(bus, (struct bytes){ other, sizeof(other) }, NULL);
		if (i != victim || mishap != PACKET_LOST)
			deliver(bus, (struct bytes){ packet, MCTP_HEADER_BYTES + length },
				i == victim && mishap == PACKET_DAMAGED ? random : NULL);
	}
}

static void check_as_message(struct bus *bus, struct bytes message, struct random *random)
{
	uint8_t tag = random_below(random, MCTP_TAGS);

	for (enum mishap mishap = NO_MISHAP; mishap < MISHAP_COUNT; mishap++) {
		bool arrives = mishap < PACKET_DAMAGED && message.length <= MCTP_MAX_MESSAGE_BYTES;

		bus->messages = 0;
		send_message(bus, message, tag, mishap, random);
		HOLDS(bus->messages == arrives, "%d messages arrive with mishap %d", bus->messages,
		      mishap);
		HOLDS(!arrives || (bus->tag == tag && same_bytes(bus->message, message)),
		      "fragmentation changes the message");
		/* Only the MIC could tell that the next one's end does not belong to this one. */
		send_message(bus, text_bytes("closes the tag"), tag, NO_MISHAP, random);
	}
}

static void expect_own_fragments_reassemble(struct bytes message)
{
	struct mctp_assembly assembly = { 0 };
	struct mctp_assembled result = { 0 };

	for (size_t i = 0; i < mctp_packet_count(message.length); i++) {
		struct mctp_packet packet = mctp_fragment((struct mctp_route){ 0 }, message, i);
		uint8_t wire[MCTP_HEADER_BYTES + MCTP_UNIT_BYTES];
		struct bytes encoded = { wire, mctp_packet_encode(&packet, wire) };

		HOLDS(!result.complete && mctp_packet_decode(encoded, &packet), "packet %zu is bad",
		      i);
		result = mctp_assemble(&assembly, &packet);
	}
	HOLDS(result.complete &&
		      same_bytes((struct bytes){ assembly.message, assembly.length }, message),
	      "the harness's own fragments do not give the message back");
}

static bool check(struct bytes input)
{
	static const struct wiring wiring = {
		.management = { .endpoint_address = ENDPOINT,
				.host_address = HOST,
				.bus_hz = 100000 },
	};
	struct bus bus = { .port.poll = bus_poll, .transfer.kind = SMBUS_RECEIVED };
	struct clock_port clock = { .now = stopped_clock };
	struct mctp_smbus *link = mctp_smbus_new(&bus.port, &clock, &wiring);
	struct random random = random_from(input);
	bool accepted;

	bus.link = mctp_smbus_port(link);
	play_packets(&bus, input);
	accepted = bus.messages > 0 && bus.losses == 0;
	if (input.length)
		check_as_message(&bus, input, &random);
	if (input.length <= MCTP_MAX_MESSAGE_BYTES)
		expect_own_fragments_reassemble(input);
	mctp_smbus_free(link);
	return accepted;
}

static void take_packet(struct corpus *seeds, const struct event *event)
{
	static uint8_t data[2 * MCTP_MAX_MESSAGE_BYTES];
	static struct buffer played = { data, 0, sizeof(data) };
	uint8_t length;

	if (event->kind != EVENT_PACKET || !event->packet.from_drive)
		return;
	length = (uint8_t)event->packet.bytes.length;
	buffer_replace(&played, played.length, 0, (struct bytes){ &length, 1 });
	buffer_replace(&played, played.length, 0, event->packet.bytes);
	if (played.length >= SEED_BYTES && event->packet.bytes.data[FLAGS_AT] & LAST) {
		corpus_add(seeds, buffer_bytes(&played));
		played.length = 0;
	}
}

static void seed(struct corpus *seeds)
{
	recorded_events(seeds, take_packet);
}

const struct target mctp_target = { "mctp", check, seed, mutate_bytes, 5000 };
