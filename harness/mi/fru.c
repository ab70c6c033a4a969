#include "harness/mi/fru.h"

#include "harness/util/text.h"

#define FORMAT_VERSION 1
#define AREA_UNIT_BYTES 8
#define HEADER_BYTES 8
#define HEADER_AT_PRODUCT 4
#define HEADER_AT_RECORDS 5

/* The version, the length and the language come before the fields. */
#define PRODUCT_AT_FIELDS 3
#define END_OF_FIELDS 0xc1

#define RECORD_HEADER_BYTES 5
#define RECORD_VERSION 2
#define RECORD_IS_LAST 0x80

enum encoding {
	ENCODING_BINARY,
	ENCODING_BCD_PLUS,
	ENCODING_SIX_BIT,
	ENCODING_TEXT,
};

static uint8_t sum_of(const uint8_t *bytes, size_t length)
{
	uint8_t sum = 0;

	for (size_t i = 0; i < length; i++)
		sum += bytes[i];
	return sum;
}

static size_t unpack_nibbles(struct bytes field, const char *digits, char *out)
{
	for (size_t i = 0; i < field.length; i++) {
		out[2 * i] = digits[bits_of(field.data[i], 7, 4)];
		out[2 * i + 1] = digits[bits_of(field.data[i], 3, 0)];
	}
	return 2 * field.length;
}

/* Characters count from the space, and fill each byte from its low bits up. */
static size_t unpack_six_bit(struct bytes field, char *out)
{
	size_t count = field.length * 8 / 6;

	for (size_t i = 0; i < count; i++) {
		size_t at = i * 6 / 8;
		unsigned shift = i * 6 % 8;
		unsigned pair = at + 1 < field.length ? get_le16(field.data + at) : field.data[at];

		out[i] = (char)(' ' + bits_of(pair, shift + 5, shift));
	}
	return count;
}

static void decode_field(enum encoding encoding, struct bytes field, char *out, size_t out_bytes)
{
	char plain[2 * FRU_MAX_FIELD_BYTES];
	size_t length = field.length;

	if (encoding == ENCODING_BINARY)
		length = unpack_nibbles(field, "0123456789abcdef", plain);
	else if (encoding == ENCODING_BCD_PLUS)
		length = unpack_nibbles(field, "0123456789 -.???", plain);
	else if (encoding == ENCODING_SIX_BIT)
		length = unpack_six_bit(field, plain);
	else
		memcpy(plain, field.data, length);
	text_from_field(out, out_bytes, plain, length);
}

/* `end` is where the area's checksum is. */
static int parse_fields(struct bytes image, size_t at, size_t end, struct fru *fru,
			struct problem *problem)
{
	for (size_t index = 0; at < end; index++) {
		uint8_t lead = image.data[at];
		struct bytes field = { image.data + at + 1, bits_of(lead, 5, 0) };

		if (lead == END_OF_FIELDS)
			return 0;
		if (field.length >= end - at)
			return problem_set(problem,
					   "FRU byte %zu: a field runs past the product area", at);
		if (index < FRU_FIELD_COUNT)
			decode_field(bits_of(lead, 7, 6), field, fru->fields[index],
				     sizeof(fru->fields[index]));
		at += 1 + field.length;
	}
	return problem_set(problem, "FRU byte %zu: the product area has no end marker", end);
}

static bool image_holds(struct bytes image, size_t end, struct fru *fru)
{
	fru->cut_short |= end > image.length;
	return end <= image.length;
}

static int parse_product(struct bytes image, size_t at, struct fru *fru, struct problem *problem)
{
	if (!image_holds(image, at + PRODUCT_AT_FIELDS, fru))
		return 0;

	size_t length = image.data[at + 1] * AREA_UNIT_BYTES;

	if (bits_of(image.data[at], 3, 0) != FORMAT_VERSION)
		return problem_set(problem, "FRU byte %zu: the product area's format is %02Xh", at,
				   image.data[at]);
	if (length == 0)
		return problem_set(problem, "FRU byte %zu: the product area is empty", at + 1);
	if (!image_holds(image, at + length, fru))
		return 0;
	if (sum_of(image.data + at, length) != 0)
		return problem_set(problem, "FRU byte %zu: the product area's checksum is wrong",
				   at + length - 1);
	fru->has_product = true;
	return parse_fields(image, at + PRODUCT_AT_FIELDS, at + length - 1, fru, problem);
}

static int parse_records(struct bytes image, size_t at, struct fru *fru, struct problem *problem)
{
	while (image_holds(image, at + RECORD_HEADER_BYTES, fru)) {
		const uint8_t *header = image.data + at;
		struct bytes data = { header + RECORD_HEADER_BYTES, header[2] };

		if (sum_of(header, RECORD_HEADER_BYTES) != 0)
			return problem_set(problem,
					   "FRU byte %zu: a record's header checksum is wrong",
					   at + 4);
		if (bits_of(header[1], 3, 0) != RECORD_VERSION)
			return problem_set(problem, "FRU byte %zu: a record's format is %02Xh",
					   at + 1, header[1]);
		if (!image_holds(image, at + RECORD_HEADER_BYTES + data.length, fru))
			break;
		if ((uint8_t)(sum_of(data.data, data.length) + header[3]) != 0)
			return problem_set(
				problem, "FRU byte %zu: a record's data checksum is wrong", at + 3);
		if (fru->record_count < FRU_MAX_RECORDS)
			fru->records[fru->record_count++] = (struct fru_record){ header[0], data };
		if (header[1] & RECORD_IS_LAST)
			break;
		at += RECORD_HEADER_BYTES + data.length;
	}
	return 0;
}

int fru_parse(struct bytes image, struct fru *fru, struct problem *problem)
{
	memset(fru, 0, sizeof(*fru));
	if (image.length < HEADER_BYTES)
		return problem_set(problem, "FRU byte %zu: the common header is cut off",
				   image.length);
	if (bits_of(image.data[0], 3, 0) != FORMAT_VERSION)
		return problem_set(problem,
				   "FRU byte 0: the format is %02Xh, not 01h; the device may be "
				   "blank, or need another fru_offset_bytes",
				   image.data[0]);
	if (sum_of(image.data, HEADER_BYTES) != 0)
		return problem_set(problem, "FRU byte 7: the common header's checksum is wrong");

	size_t product_at = image.data[HEADER_AT_PRODUCT] * AREA_UNIT_BYTES;
	size_t records_at = image.data[HEADER_AT_RECORDS] * AREA_UNIT_BYTES;

	if (product_at && parse_product(image, product_at, fru, problem) < 0)
		return -1;
	return records_at ? parse_records(image, records_at, fru, problem) : 0;
}
