/* A parser with its properties and its seeds. The quick suite and libFuzzer both run these. */
#pragma once

#include <stdbool.h>

#include "harness/util/bytes.h"
#include "harness/util/random.h"

/* It owns its inputs, each in a block of exactly its size. */
struct corpus {
	struct bytes *inputs;
	size_t count;
};

void corpus_add(struct corpus *corpus, struct bytes input);
void corpus_clear(struct corpus *corpus);

struct buffer {
	uint8_t *data;
	size_t length;
	size_t room;
};

struct target {
	const char *name;
	/* Takes any bytes, and returns whether the parser accepted them. See `HOLDS`. */
	bool (*check)(struct bytes input);
	/* Adds inputs, which the parser must accept. */
	void (*seed)(struct corpus *seeds);
	/* Makes one change, perhaps with a piece of `donor`. */
	void (*mutate)(struct buffer *input, struct bytes donor, struct random *random);
	/* How many mutants the quick suite tries. */
	int quick_rounds;
};

extern const struct target event_log_target;
extern const struct target pages_target;
extern const struct target fru_target;
extern const struct target mi_target;
extern const struct target mctp_target;
extern const struct target timeline_target;
extern const struct target judge_target;
extern const struct target case_target;
extern const struct target campaign_target;
extern const struct target bench_target;

#define TARGET_COUNT 10
extern const struct target *const targets[TARGET_COUNT];
