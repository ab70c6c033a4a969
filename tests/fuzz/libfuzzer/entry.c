/*
 * libFuzzer's way into the target that FUZZ_TARGET names. Without that, it lists the targets.
 * With FUZZ_SEEDS, it only writes the target's seeds into that folder.
 */
#include <stdio.h>

#include "harness/util/memory.h"
#include "tests/fuzz/property.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t length, size_t room, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t length, size_t room);

static const struct target *target;
static struct corpus seeds;

static void write_seeds(const char *folder)
{
	for (size_t i = 0; i < seeds.count; i++) {
		struct bytes seed = seeds.inputs[i];
		char *path = must_format("%s/seed-%zu", folder, i);
		FILE *file = fopen(path, "we");

		HOLDS(file && fwrite(seed.data, 1, seed.length, file) == seed.length &&
			      !fclose(file),
		      "cannot write %s", path);
		free(path);
	}
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
	const char *name = getenv("FUZZ_TARGET");
	const char *folder = getenv("FUZZ_SEEDS");

	(void)argc;
	(void)argv;
	for (size_t i = 0; name && i < TARGET_COUNT; i++) {
		if (strcmp(name, targets[i]->name) == 0)
			target = targets[i];
	}
	if (!target) {
		if (name)
			fprintf(stderr, "There is no target \"%s\". These are the targets:\n",
				name);
		for (size_t i = 0; i < TARGET_COUNT; i++)
			puts(targets[i]->name);
		exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
	}
	target->seed(&seeds);
	if (folder) {
		write_seeds(folder);
		exit(EXIT_SUCCESS);
	}
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t length)
{
	target->check((struct bytes){ data, length });
	return 0;
}

/* The target's own mutator gets past checksums and syntax; libFuzzer's follows comparisons. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t length, size_t room, unsigned seed)
{
	struct buffer input = { data, length, room };
	struct random random = { seed };

	if (length > room || random_one_in(&random, 3))
		return LLVMFuzzerMutate(data, length, room);
	target->mutate(&input, seeds.inputs[random_below(&random, seeds.count)], &random);
	return input.length;
}
