/* The Basic Management Command (NVMe-MI, appendix A): two SMBus block reads, with no MCTP. */
#pragma once

#include "harness/mi/bodies.h"
#include "harness/util/problem.h"

#define MI_BASIC_ADDRESS 0x6a

/* Each block's command code, and its length from the count to the PEC. */
#define MI_BASIC_STATUS_CODE 0
#define MI_BASIC_STATUS_BYTES 8
#define MI_BASIC_IDENTITY_CODE 8
#define MI_BASIC_IDENTITY_BYTES 24

struct mi_basic {
	bool ready;
	bool functional;
	bool reset_required;
	bool link_up[2];
	/* As in the SMART log: a set bit is a warning. */
	uint8_t critical_warnings;
	bool has_temperature;
	int celsius;
	uint8_t percent_used;

	uint16_t vendor_id;
	struct mi_serial serial;
};

/*
 * Takes what one read from `code` on returned: either block, or both. Fills in the fields of the
 * blocks that it holds. Returns -1 if a count or a PEC is wrong.
 */
int mi_basic_decode(uint8_t code, struct bytes read, struct mi_basic *basic,
		    struct problem *problem);
