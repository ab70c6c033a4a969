#include "harness/mi/mctp_packet.h"

#define HEADER_VERSION 1
#define SEQUENCE_COUNT 4

#define FLAG_FIRST 0x80
#define FLAG_LAST 0x40
#define FLAG_TAG_OWNER 0x08
#define SEQUENCE_SHIFT 4

size_t mctp_packet_count(size_t message_bytes)
{
	return message_bytes ? (message_bytes + MCTP_UNIT_BYTES - 1) / MCTP_UNIT_BYTES : 1;
}

struct mctp_packet mctp_fragment(struct mctp_route route, struct bytes message, size_t index)
{
	size_t offset = index * MCTP_UNIT_BYTES;
	bool last = index + 1 == mctp_packet_count(message.length);

	return (struct mctp_packet){
		.route = route,
		.first = index == 0,
		.last = last,
		.sequence = index % SEQUENCE_COUNT,
		.payload = { message.data + offset,
			     last ? message.length - offset : MCTP_UNIT_BYTES },
	};
}

size_t mctp_packet_encode(const struct mctp_packet *packet, uint8_t *out)
{
	out[0] = HEADER_VERSION;
	out[1] = packet->route.destination_eid;
	out[2] = packet->route.source_eid;
	out[3] = (packet->first ? FLAG_FIRST : 0) | (packet->last ? FLAG_LAST : 0) |
		 packet->sequence << SEQUENCE_SHIFT |
		 (packet->route.tag_owner ? FLAG_TAG_OWNER : 0) | packet->route.tag;
	memcpy(out + MCTP_HEADER_BYTES, packet->payload.data, packet->payload.length);
	return MCTP_HEADER_BYTES + packet->payload.length;
}

bool mctp_packet_decode(struct bytes bytes, struct mctp_packet *packet)
{
	if (bytes.length < MCTP_HEADER_BYTES || bits_of(bytes.data[0], 3, 0) != HEADER_VERSION)
		return false;

	uint8_t flags = bytes.data[3];

	*packet = (struct mctp_packet){
		.route = { .destination_eid = bytes.data[1],
			   .source_eid = bytes.data[2],
			   .tag = flags % MCTP_TAGS,
			   .tag_owner = flags & FLAG_TAG_OWNER },
		.first = flags & FLAG_FIRST,
		.last = flags & FLAG_LAST,
		.sequence = (flags >> SEQUENCE_SHIFT) % SEQUENCE_COUNT,
		.payload = { bytes.data + MCTP_HEADER_BYTES, bytes.length - MCTP_HEADER_BYTES },
	};
	return true;
}

/* The first packet may have any sequence number, and shows the unit that the sender uses. */
static void begin_message(struct mctp_assembly *assembly, const struct mctp_packet *packet)
{
	assembly->open = true;
	assembly->source_eid = packet->route.source_eid;
	assembly->next_sequence = packet->sequence;
	assembly->unit_bytes =
		packet->payload.length > MCTP_UNIT_BYTES ? packet->payload.length : MCTP_UNIT_BYTES;
	assembly->length = 0;
}

static bool comes_next(const struct mctp_assembly *assembly, const struct mctp_packet *packet)
{
	size_t length = packet->payload.length;

	return packet->sequence == assembly->next_sequence &&
	       (packet->last ? length <= assembly->unit_bytes : length == assembly->unit_bytes) &&
	       length <= sizeof(assembly->message) - assembly->length;
}

struct mctp_assembled mctp_assemble(struct mctp_assembly *assembly,
				    const struct mctp_packet *packet)
{
	bool cut_short = packet->first && assembly->open;

	if (packet->first)
		begin_message(assembly, packet);
	if (!assembly->open || packet->route.source_eid != assembly->source_eid)
		return (struct mctp_assembled){ 0 };
	if (!comes_next(assembly, packet)) {
		assembly->open = false;
		return (struct mctp_assembled){ .broke = true };
	}

	memcpy(assembly->message + assembly->length, packet->payload.data, packet->payload.length);
	assembly->length += packet->payload.length;
	assembly->next_sequence = (packet->sequence + 1) % SEQUENCE_COUNT;
	assembly->open = !packet->last;
	return (struct mctp_assembled){ .broke = cut_short, .complete = packet->last };
}
