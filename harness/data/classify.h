/* Sorts the blocks of a read-back by what the ledger expects of them. It decides no verdict. */
#pragma once

#include "harness/data/ledger.h"
#include "harness/data/stamp.h"

#define EXAMPLES_PER_STATE 4

/* Start with the first three members set and the rest zero. */
struct classification {
	struct ledger *ledger;
	/* By block of the window, which starts at `first_block` of the namespace. */
	const struct block_content *contents;
	uint64_t first_block;

	struct read_back_event totals;
	struct block_event examples[BLOCK_STATE_COUNT][EXAMPLES_PER_STATE];
	int example_counts[BLOCK_STATE_COUNT];
	/* The interrupted write that was last looked at as a whole, and whether it is torn. */
	uint64_t examined_write;
	bool examined_is_torn;
};

/*
 * Counts one block and settles it in the ledger. Give the blocks in rising order, with the contents
 * of all unread ones in place before the first call.
 */
enum block_state classify_block(struct classification *classification, uint32_t block);
