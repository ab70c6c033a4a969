/* A queue of fixed-size items from one thread to one other, with no lock and no system call. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct ring {
	uint8_t *items;
	size_t item_bytes;
	size_t capacity;
	atomic_size_t pushed;
	atomic_size_t popped;
};

/* `capacity` is a power of two, or 0 for a ring that is never used. */
void ring_init(struct ring *ring, size_t item_bytes, size_t capacity);
void ring_free(struct ring *ring);

/* False if the ring is full, or empty. */
bool ring_push(struct ring *ring, const void *item);
bool ring_pop(struct ring *ring, void *item);

/* For the thread that pops. */
static inline bool ring_is_empty(const struct ring *ring)
{
	return atomic_load_explicit(&ring->pushed, memory_order_acquire) ==
	       atomic_load_explicit(&ring->popped, memory_order_relaxed);
}
