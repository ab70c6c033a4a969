#include <limits.h>

#include "harness/cli/rejudge.h"

static int run_merge(const struct cli_call *call)
{
	return rejudge(call, true);
}

static const struct cli_command merge_command = {
	.name = "merge",
	.operands = "DIR...",
	.min_operands = 1,
	.max_operands = INT_MAX,
	.about = "Writes one set of reports from several runs or shards",
	.options = REJUDGE_OPTIONS,
	.examples = { "lastgasp merge shard-1 shard-2 shard-3 --out nightly" },
	.run = run_merge,
};
CLI_COMMAND(merge_command);
