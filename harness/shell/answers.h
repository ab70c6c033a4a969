/* The data of an answer: decoded if it is a whole page that is known, and else in hexadecimal. */
#pragma once

#include <stdio.h>

#include "harness/spec/commands.h"
#include "harness/util/bytes.h"

struct answer_data {
	enum command_type type;
	uint8_t opcode;
	/* CDW10 or NMD0. */
	uint32_t word0;
	/* Where in the page the data starts. */
	uint64_t offset;
	struct bytes bytes;
};

void answer_print(FILE *out, const struct answer_data *answer);

/* For the start of a FRU Information Device. */
void answer_print_fru(FILE *out, struct bytes image);
