#include "harness/cli/command.h"
#include "harness/plan/schema.h"
#include "harness/util/exit_code.h"

static int run_schema(const struct cli_call *call)
{
	if (!schema_write(call->operands[0], stdout))
		return cli_fail(
			EXIT_BAD_INPUT,
			"lastgasp schema: \"%s\" is no kind of file; use campaign, case or bench",
			call->operands[0]);
	return EXIT_NOTHING_FAILED;
}

static const struct cli_command schema_command = {
	.name = "schema",
	.operands = "campaign|case|bench",
	.min_operands = 1,
	.max_operands = 1,
	.about = "Prints the JSON Schema of a kind of file, for editors",
	.examples = { "lastgasp schema bench > bench.schema.json" },
	.run = run_schema,
};

CLI_COMMAND(schema_command);
