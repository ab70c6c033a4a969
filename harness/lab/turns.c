#include "harness/lab/turns.h"

#include "harness/runner/slot_rig.h"
#include "harness/util/memory.h"

struct turns {
	const struct bench *bench;
	bool are_taken;
	/* For each pair of slots, what they share; or NULL. */
	const char *shared[];
};

static size_t pair_index(const struct turns *turns, size_t a, size_t b)
{
	return a > b ? a * turns->bench->slot_count + b : b * turns->bench->slot_count + a;
}

struct turns *turns_new(const struct bench *bench)
{
	size_t count = bench->slot_count;
	struct turns *turns = must_alloc(1, sizeof(*turns) + count * count * sizeof(char *));

	turns->bench = bench;
	for (size_t later = 0; later < count; later++) {
		for (size_t earlier = 0; earlier < later; earlier++) {
			const char *part =
				slot_rig_shared_part(&bench->slots[later], &bench->slots[earlier]);

			turns->shared[pair_index(turns, later, earlier)] = part;
			turns->are_taken |= part != NULL;
		}
	}
	return turns;
}

void turns_free(struct turns *turns)
{
	free(turns);
}

bool turns_exclude(const struct turns *turns, size_t a, size_t b)
{
	return turns->shared[pair_index(turns, a, b)];
}

bool turns_are_taken(const struct turns *turns)
{
	return turns->are_taken;
}

void turns_print(const struct turns *turns, FILE *out)
{
	const struct slot *slots = turns->bench->slots;

	for (size_t later = 0; later < turns->bench->slot_count; later++) {
		for (size_t earlier = later; earlier-- > 0;) {
			const char *part = turns->shared[pair_index(turns, later, earlier)];

			if (!part)
				continue;
			fprintf(out, "%s takes turns with %s, since they share %s.\n",
				slots[later].name, slots[earlier].name, part);
			break;
		}
	}
	fflush(out);
}
