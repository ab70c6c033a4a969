#include "harness/mi/basic.h"

#include "harness/mi/smbus_frame.h"
#include "harness/util/text.h"

/* The count and the PEC. */
#define BLOCK_OVERHEAD_BYTES 2
/* From here to C3h, the temperature byte says that there is no reading, or is reserved. */
#define TEMPERATURE_UNKNOWN 0x80
#define TEMPERATURE_COLDEST 0xc4

static void decode_status(const uint8_t *data, struct mi_basic *basic)
{
	basic->ready = !bits_of(data[0], 6, 6);
	basic->functional = bits_of(data[0], 5, 5);
	basic->reset_required = !bits_of(data[0], 4, 4);
	basic->link_up[0] = bits_of(data[0], 3, 3);
	basic->link_up[1] = bits_of(data[0], 2, 2);
	basic->critical_warnings = (uint8_t)~data[1];
	basic->has_temperature = data[2] < TEMPERATURE_UNKNOWN || data[2] >= TEMPERATURE_COLDEST;
	basic->celsius = data[2] < TEMPERATURE_UNKNOWN ? data[2] : data[2] - (UINT8_MAX + 1);
	basic->percent_used = data[3];
}

static void decode_identity(const uint8_t *data, struct mi_basic *basic)
{
	basic->vendor_id = data[0] << 8 | data[1];
	text_from_field(basic->serial.text, sizeof(basic->serial.text), data + 2, MI_SERIAL_BYTES);
}

/* A PEC covers the whole transfer so far, with both address bytes and any earlier block. */
static bool pec_holds(uint8_t code, struct bytes read)
{
	const uint8_t opening[] = { MI_BASIC_ADDRESS << 1, code, MI_BASIC_ADDRESS << 1 | 1 };

	return smbus_pec(smbus_pec(0, (struct bytes){ opening, sizeof(opening) }), read) == 0;
}

int mi_basic_decode(uint8_t code, struct bytes read, struct mi_basic *basic,
		    struct problem *problem)
{
	size_t at = 0;

	do {
		size_t block = code + at;
		bool is_status = block == MI_BASIC_STATUS_CODE;
		size_t length = is_status ? MI_BASIC_STATUS_BYTES : MI_BASIC_IDENTITY_BYTES;

		if (!is_status && block != MI_BASIC_IDENTITY_CODE)
			return problem_set(problem, "Basic Management has no block %zu", block);
		if (read.length - at < length || read.data[at] != length - BLOCK_OVERHEAD_BYTES)
			return problem_set(problem,
					   "Basic Management block %zu does not hold %zu bytes",
					   block, length - BLOCK_OVERHEAD_BYTES);
		if (!pec_holds(code, (struct bytes){ read.data, at + length }))
			return problem_set(problem, "Basic Management block %zu has a wrong PEC",
					   block);
		if (is_status)
			decode_status(read.data + at + 1, basic);
		else
			decode_identity(read.data + at + 1, basic);
		at += length;
	} while (at < read.length);
	return 0;
}
