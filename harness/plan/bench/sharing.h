/* What slots may share by taking turns, and what no two may claim. */
#pragma once

#include "harness/plan/bench/bench.h"
#include "harness/plan/yaml/document.h"

/* Checks the slot at `index`, read from `map`, against itself and the slots before it. */
int sharing_check(struct document *document, const struct node *map, const struct slot *slots,
		  size_t index);

/* Once every slot is read: checks this one's supply, and lists its neighbours in its wiring. */
int sharing_find_neighbours(struct document *document, const struct node *map, struct bench *bench,
			    size_t index);
