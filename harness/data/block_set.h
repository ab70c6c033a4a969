/* Sets of blocks in the window, the part of the scratch area that loads use. They count from 0. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define WINDOW_MAX_BLOCKS 8192U
#define BLOCK_SET_WORDS (WINDOW_MAX_BLOCKS / 64)

struct extent {
	uint32_t first;
	uint32_t blocks;
};

struct block_set {
	uint64_t words[BLOCK_SET_WORDS];
};

static inline bool block_set_has(const struct block_set *set, uint32_t block)
{
	return set->words[block / 64] >> block % 64 & 1;
}

static inline void block_set_add(struct block_set *set, uint32_t block)
{
	set->words[block / 64] |= UINT64_C(1) << block % 64;
}

static inline void block_set_remove(struct block_set *set, uint32_t block)
{
	set->words[block / 64] &= ~(UINT64_C(1) << block % 64);
}

/* The first member from `block` on, or WINDOW_MAX_BLOCKS. */
static inline uint32_t block_set_next(const struct block_set *set, uint32_t block)
{
	for (; block < WINDOW_MAX_BLOCKS; block = (block | 63) + 1) {
		uint64_t rest = set->words[block / 64] >> block % 64;

		if (rest)
			return block + __builtin_ctzll(rest);
	}
	return WINDOW_MAX_BLOCKS;
}

static inline bool block_set_is_empty(const struct block_set *set)
{
	return block_set_next(set, 0) == WINDOW_MAX_BLOCKS;
}

#define FOR_EACH_BLOCK(block, set)                                                 \
	for (uint32_t block = block_set_next(set, 0); (block) < WINDOW_MAX_BLOCKS; \
	     (block) = block_set_next(set, (block) + 1))

#define FOR_EXTENT(block, extent) \
	for (uint32_t block = (extent).first; (block) < (extent).first + (extent).blocks; (block)++)
