/* Every target, on its seeds and on the same mutants in every run. */
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "harness/util/memory.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define ROOM_BYTES (1U << 20)
#define MOST_CHANGES 3

static struct bytes current;
static const char *saved_path;

const char *__asan_default_options(void);
const char *__ubsan_default_options(void);

/* The sanitizers call these. Their findings then save the input too. */
const char *__asan_default_options(void)
{
	return "abort_on_error=1";
}

const char *__ubsan_default_options(void)
{
	return __asan_default_options();
}

static void save_current(int signal)
{
	int file = open(saved_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);

	if (write(file, current.data, current.length) >= 0)
		dprintf(STDERR_FILENO, "The input is in %s\n", saved_path);
	raise(signal);
}

static bool check(const struct target *target, struct bytes input)
{
	bool accepted;

	current = (struct bytes){ exact_copy(input), input.length };
	accepted = target->check(current);
	free((void *)current.data);
	current = input;
	return accepted;
}

static struct bytes any_seed(const struct corpus *seeds, struct random *random)
{
	return seeds->inputs[random_below(random, seeds->count)];
}

TEST_EACH(a_parser_keeps_its_properties_on_seeds_and_their_mutants, TARGET_COUNT)
{
	const struct target *target = targets[_i];
	struct buffer mutant = { test_keep(must_alloc(ROOM_BYTES, 1)), 0, ROOM_BYTES };
	struct sigaction on_abort = { .sa_handler = save_current, .sa_flags = SA_RESETHAND };
	struct random random = { 1 };
	struct corpus seeds = { 0 };
	int accepted = 0;

	target->seed(&seeds);
	ck_assert_msg(seeds.count > 0, "%s has no seed", target->name);
	saved_path = test_keep(must_format(P_tmpdir "/lastgasp-%s-%d", target->name, getpid()));
	sigaction(SIGABRT, &on_abort, NULL);
	for (size_t i = 0; i < seeds.count; i++)
		HOLDS(check(target, seeds.inputs[i]), "%s refuses seed %zu", target->name, i);

	for (int round = 0; round < target->quick_rounds; round++) {
		buffer_replace(&mutant, 0, mutant.length, any_seed(&seeds, &random));
		for (int left = (int)random_between(&random, 1, MOST_CHANGES); left > 0; left--)
			target->mutate(&mutant, any_seed(&seeds, &random), &random);
		accepted += check(target, buffer_bytes(&mutant));
	}
	corpus_clear(&seeds);
	/* Some properties are about good input and some about bad, so both must come up. */
	ck_assert_msg(accepted > target->quick_rounds / 50 &&
			      accepted < target->quick_rounds * 49 / 50,
		      "%s accepts %d of %d mutants", target->name, accepted, target->quick_rounds);
}
