#include "reports/junit/names.h"

#include <isa-l/crc64.h>
#include <string.h>

#include "harness/util/memory.h"

struct names names_for(size_t most)
{
	size_t room = 2 * most + 1;

	return (struct names){ must_alloc(room, sizeof(uint64_t)), room, 0 };
}

bool names_take(struct names *names, const char *name)
{
	/* 0 marks a free place. */
	uint64_t digest = crc64_ecma_refl(0, (const unsigned char *)name, strlen(name)) ?: 1;
	size_t at = digest % names->room;

	for (; names->digests[at]; at = (at + 1) % names->room) {
		if (names->digests[at] == digest)
			return false;
	}
	names->digests[at] = digest;
	names->count++;
	return true;
}
