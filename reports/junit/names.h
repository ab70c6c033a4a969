/* The names that have been given out, as digests, so that a long run's take little memory. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct names {
	uint64_t *digests;
	size_t room;
	size_t count;
};

/* For up to `most` names. Free `digests` afterwards. */
struct names names_for(size_t most);

/* False if the name has been taken or, once in some 2^64 pairs, one with the same digest. */
bool names_take(struct names *names, const char *name);
