/* Sorts the blocks that are read by what the ledger expects of them. It decides no verdict. */
#pragma once

#include "harness/data/ledger.h"
#include "harness/data/stamp.h"

#define EXAMPLES_PER_STATE 4
/* Bad blocks are counted in so many equal parts of the scratch area. */
#define CLASSIFIED_REGIONS 256
/* So many examples of each state and promise keep their bytes, in a whole run. */
#define RAW_EXAMPLES 32

struct classified {
	struct read_back_event totals;
	struct block_event examples[BLOCK_STATE_COUNT][EXAMPLES_PER_STATE];
	int example_counts[BLOCK_STATE_COUNT];
	uint64_t bad_blocks[CLASSIFIED_REGIONS];
};

/* Start with the first four members set and the rest zero. */
struct classification {
	struct ledger *ledger;
	/* Where the scratch area starts in the namespace. */
	uint64_t first_block;
	uint64_t region_blocks;
	uint8_t dlfeat;

	/* The bytes of the extent that `classify_blocks` is given, or NULL; and a block's size. */
	const uint8_t *data;
	uint32_t block_bytes;
	int raw_counts[BLOCK_STATE_COUNT][PROMISE_POWERED + 1];

	/* The caller empties this once it is recorded. */
	struct classified found;
	/* Blocks of interrupted atomic writes, which can only be sorted together. */
	struct held_block *held;
	size_t held_count;
	size_t held_room;
};

/* Counts blocks that all have this content, and settles them in the ledger. */
void classify_blocks(struct classification *classification, struct extent extent,
		     const struct block_content *content);

/* Sorts the blocks that were held back. Call it when all that were due have been given. */
void classify_finish(struct classification *classification);

/* Frees the bytes of the examples. */
void classify_drop_bytes(struct classification *classification);

/* Drops the blocks that were held back, which stay due, and frees their memory. */
void classify_drop_held(struct classification *classification);
