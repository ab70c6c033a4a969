/* MCTP packets (DSP0236): cutting a message into them, and putting one together again. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "drivers/mctp_port.h"

#define MCTP_HEADER_BYTES 4
/* The baseline transmission unit, which every endpoint takes. */
#define MCTP_UNIT_BYTES 64
#define MCTP_NULL_EID 0
/* NVMe-MI's limit on the gap between two packets of a message. */
#define MCTP_PACKET_TIMEOUT_NS (100 * NS_PER_MS)

/* What all packets of a message have in common. */
struct mctp_route {
	uint8_t destination_eid;
	uint8_t source_eid;
	uint8_t tag;
	/* Set in a request. */
	bool tag_owner;
};

struct mctp_packet {
	struct mctp_route route;
	bool first;
	bool last;
	uint8_t sequence;
	struct bytes payload;
};

size_t mctp_packet_count(size_t message_bytes);

/* Packet `index` of a message, which its payload points into. */
struct mctp_packet mctp_fragment(struct mctp_route route, struct bytes message, size_t index);

/* Writes the header and the payload, and returns their length. */
size_t mctp_packet_encode(const struct mctp_packet *packet, uint8_t *out);

/* False if there is no whole header of version 1. The payload points into `bytes`. */
bool mctp_packet_decode(struct bytes bytes, struct mctp_packet *packet);

/* The message that is arriving on one tag. It starts out zeroed. */
struct mctp_assembly {
	bool open;
	uint8_t source_eid;
	uint8_t next_sequence;
	size_t unit_bytes;
	size_t length;
	uint8_t message[MCTP_MAX_MESSAGE_BYTES];
};

/* Both hold when a message of one packet cuts another short. */
struct mctp_assembled {
	/* A message that had begun is lost. */
	bool broke;
	/* The assembly holds a whole message, until the next packet. */
	bool complete;
};

/* Takes any packet. One that continues no message is ignored. */
struct mctp_assembled mctp_assemble(struct mctp_assembly *assembly,
				    const struct mctp_packet *packet);
