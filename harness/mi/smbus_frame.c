#include "harness/mi/smbus_frame.h"

#define MCTP_COMMAND_CODE 0x0f

enum {
	AT_DESTINATION,
	AT_COMMAND_CODE,
	AT_COUNT,
	AT_SOURCE,
	AT_PACKET,
};

/* The polynomial is x^8 + x^2 + x + 1, so a factor of x^8 is one of x^2 + x + 1. */
static unsigned times_x8(unsigned value)
{
	return value ^ value << 1 ^ value << 2;
}

uint8_t smbus_pec(uint8_t pec, struct bytes bytes)
{
	for (size_t i = 0; i < bytes.length; i++) {
		unsigned product = times_x8(pec ^ bytes.data[i]);

		pec = (uint8_t)(product ^ times_x8(product >> 8));
	}
	return pec;
}

size_t smbus_frame_encode(const struct smbus_frame *frame, uint8_t *out)
{
	size_t covered = AT_PACKET + frame->packet.length;

	out[AT_DESTINATION] = frame->destination << 1;
	out[AT_COMMAND_CODE] = MCTP_COMMAND_CODE;
	out[AT_COUNT] = frame->packet.length + 1;
	out[AT_SOURCE] = frame->source << 1 | 1;
	memcpy(out + AT_PACKET, frame->packet.data, frame->packet.length);
	out[covered] = smbus_pec(0, (struct bytes){ out, covered });
	return covered + 1;
}

enum smbus_frame_state smbus_frame_decode(struct bytes wire, struct smbus_frame *frame)
{
	/* IPMB can share the bus; bit 0 of its source address is clear. */
	if (wire.length < SMBUS_FRAME_OVERHEAD_BYTES ||
	    wire.data[AT_COMMAND_CODE] != MCTP_COMMAND_CODE || !(wire.data[AT_SOURCE] & 1))
		return SMBUS_FRAME_FOREIGN;

	*frame = (struct smbus_frame){
		.destination = wire.data[AT_DESTINATION] >> 1,
		.source = wire.data[AT_SOURCE] >> 1,
		.packet = { wire.data + AT_PACKET, wire.length - SMBUS_FRAME_OVERHEAD_BYTES },
	};
	if (wire.data[AT_COUNT] != frame->packet.length + 1 || smbus_pec(0, wire) != 0)
		return SMBUS_FRAME_DAMAGED;
	return SMBUS_FRAME_GOOD;
}
