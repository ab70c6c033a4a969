#include "tests/fuzz/target.h"

#include "harness/util/memory.h"
#include "tests/fuzz/property.h"

const struct target *const targets[TARGET_COUNT] = {
	&event_log_target, &pages_target, &fru_target,	&mi_target,	  &mctp_target,
	&timeline_target,  &judge_target, &case_target, &campaign_target, &bench_target,
};

void corpus_add(struct corpus *corpus, struct bytes input)
{
	for (size_t i = 0; i < corpus->count; i++) {
		if (same_bytes(corpus->inputs[i], input))
			return;
	}
	corpus->inputs = must_resize(corpus->inputs, corpus->count + 1, sizeof(input));
	corpus->inputs[corpus->count++] = (struct bytes){ exact_copy(input), input.length };
}

void corpus_clear(struct corpus *corpus)
{
	for (size_t i = 0; i < corpus->count; i++)
		free((void *)corpus->inputs[i].data);
	free(corpus->inputs);
	*corpus = (struct corpus){ 0 };
}
