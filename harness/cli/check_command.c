#include "harness/check/check.h"
#include "harness/cli/command.h"
#include "harness/util/exit_code.h"
#include "harness/util/signals.h"

static int check(const struct cli_call *call)
{
	const char *path = cli_value(call, "bench");
	const volatile sig_atomic_t *signal;
	struct problem problem;
	struct bench *bench;
	bool sound = true;

	if (!path)
		return cli_fail(EXIT_BAD_INPUT, "lastgasp check: it needs --bench FILE");
	bench = bench_load(path, &problem);
	if (!bench)
		return cli_fail(EXIT_BAD_INPUT, "%s", problem.text);
	signal = signals_catch();
	for (size_t i = 0; i < bench->slot_count && !*signal; i++)
		sound &= check_slot(&bench->slots[i], signal, stdout);
	bench_free(bench);
	if (*signal)
		return EXIT_SIGNAL_BASE + *signal;
	return sound ? EXIT_NOTHING_FAILED : EXIT_RIG_ERROR;
}

static const struct cli_command command = {
	.name = "check",
	.operands = "",
	.about = "Proves a bench's wiring part by part, and measures its delays; it cycles the "
		 "power",
	.options = { { "bench", "FILE", "The bench to prove" } },
	.examples = { "lastgasp check --bench lab.yaml" },
	.run = check,
};
CLI_COMMAND(command);
