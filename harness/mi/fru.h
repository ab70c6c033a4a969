/* The contents of a FRU Information Device, in the IPMI format that NVMe-MI prescribes. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "harness/util/bytes.h"
#include "harness/util/problem.h"

#define FRU_MAX_FIELD_BYTES 63
#define FRU_MAX_RECORDS 16

enum fru_field {
	FRU_MANUFACTURER,
	FRU_PRODUCT_NAME,
	FRU_MODEL,
	FRU_VERSION,
	FRU_SERIAL,
	FRU_ASSET_TAG,
	FRU_FILE_ID,
	FRU_FIELD_COUNT,
};

struct fru_record {
	uint8_t type;
	struct bytes data;
};

struct fru {
	bool has_product;
	/* Clean text; a binary field is in hexadecimal, and a missing one is "". */
	char fields[FRU_FIELD_COUNT][4 * FRU_MAX_FIELD_BYTES + 1];
	/* The first multirecords, which point into the image. Later ones are only checked. */
	size_t record_count;
	struct fru_record records[FRU_MAX_RECORDS];
	/* An area goes on past the image, as it may on a device that is larger than what was read.
	 */
	bool cut_short;
};

/* Takes any bytes. Returns -1 with the byte offset and the cause; what came before is kept. */
int fru_parse(struct bytes image, struct fru *fru, struct problem *problem);
