/* The SMBus block write that carries one MCTP packet (DSP0237), and SMBus's checksum. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "harness/util/bytes.h"

/* The two addresses, the command code, the count and the PEC. */
#define SMBUS_FRAME_OVERHEAD_BYTES 5
#define SMBUS_FRAME_MAX_PACKET_BYTES 254

struct smbus_frame {
	/* 7-bit addresses. */
	uint8_t destination;
	uint8_t source;
	/* From its MCTP header on. */
	struct bytes packet;
};

enum smbus_frame_state {
	SMBUS_FRAME_GOOD,
	/* Its count or its PEC is wrong. The fields are filled in, and any of them may be wrong. */
	SMBUS_FRAME_DAMAGED,
	/* It is not an MCTP packet at all. */
	SMBUS_FRAME_FOREIGN,
};

/* Carries `pec` on over more bytes. A transfer starts from 0. */
uint8_t smbus_pec(uint8_t pec, struct bytes bytes);

/* Writes everything from the destination's address byte to the PEC, and returns its length. */
size_t smbus_frame_encode(const struct smbus_frame *frame, uint8_t *out);

/* The packet points into `wire`. */
enum smbus_frame_state smbus_frame_decode(struct bytes wire, struct smbus_frame *frame);
