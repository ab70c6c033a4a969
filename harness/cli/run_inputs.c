#include "harness/cli/run_inputs.h"

struct cli_call run_inputs_find(struct pool *pool, const struct cli_call *call)
{
	struct input_words operands = { 0 };
	struct cli_call found = *call;

	for (int i = 0; i < call->operand_count; i++)
		inputs_find(pool, call->operands[i], &operands);
	found.operands = operands.each;
	found.operand_count = (int)operands.count;
	for (size_t i = 0; i < CLI_MAX_OPTIONS && call->command->options[i].name; i++) {
		const char *name = call->command->options[i].name;

		if (strcmp(name, "bench") == 0 || strcmp(name, "failed-in") == 0 ||
		    strcmp(name, "waivers") == 0)
			found.values[i] = inputs_find_one(pool, call->values[i]);
	}
	return found;
}

void run_inputs_find_sources(struct failed_cases *failed)
{
	struct pool pool = { 0 };

	for (size_t i = 0; i < failed->source_count; i++) {
		char *source = must_copy_text(inputs_find_one(&pool, failed->sources[i]));

		free(failed->sources[i]);
		failed->sources[i] = source;
	}
	pool_clear(&pool);
}

void run_inputs_save(const struct cli_call *call, const struct job *job)
{
	const struct input_names names = { call->operands, (size_t)call->operand_count,
					   cli_value(call, "slot"), cli_value(call, "failed-in"),
					   cli_value(call, "waivers") };

	run_inputs_keep(job, &names);
}

void run_inputs_keep(const struct job *job, const struct input_names *names)
{
	struct problem problem;

	if (inputs_save(job, names, &problem) < 0)
		cli_fail(0, "The run's folder will lack a copy of an input: %s", problem.text);
}
