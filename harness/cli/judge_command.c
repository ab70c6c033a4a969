#include "harness/cli/rejudge.h"

static int run_judge(const struct cli_call *call)
{
	return rejudge(call, false);
}

static const struct cli_command judge_command = {
	.name = "judge",
	.operands = "DIR",
	.min_operands = 1,
	.max_operands = 1,
	.about = "Judges a run's timelines again and writes its reports",
	.options = REJUDGE_OPTIONS,
	.examples = { "lastgasp judge nightly --out nightly-again",
		      "lastgasp judge nightly --strict --out nightly-strict" },
	.run = run_judge,
};
CLI_COMMAND(judge_command);
