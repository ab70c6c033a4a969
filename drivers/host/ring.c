#include "drivers/host/ring.h"

#include <string.h>

#include "harness/util/memory.h"

void ring_init(struct ring *ring, size_t item_bytes, size_t capacity)
{
	*ring = (struct ring){ .item_bytes = item_bytes, .capacity = capacity };
	if (capacity)
		ring->items = must_alloc(capacity, item_bytes);
}

void ring_free(struct ring *ring)
{
	free(ring->items);
	ring->items = NULL;
}

static uint8_t *place_of(const struct ring *ring, size_t count)
{
	return ring->items + (count & (ring->capacity - 1)) * ring->item_bytes;
}

bool ring_push(struct ring *ring, const void *item)
{
	size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);

	if (pushed - atomic_load_explicit(&ring->popped, memory_order_acquire) == ring->capacity)
		return false;
	memcpy(place_of(ring, pushed), item, ring->item_bytes);
	atomic_store_explicit(&ring->pushed, pushed + 1, memory_order_release);
	return true;
}

bool ring_pop(struct ring *ring, void *item)
{
	size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);

	if (ring_is_empty(ring))
		return false;
	memcpy(item, place_of(ring, popped), ring->item_bytes);
	atomic_store_explicit(&ring->popped, popped + 1, memory_order_release);
	return true;
}
