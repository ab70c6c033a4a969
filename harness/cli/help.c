#include "harness/cli/help.h"

#include "harness/util/bytes.h"

void help_print_overview(FILE *out)
{
	const struct cli_command *command;

	fputs("Usage: lastgasp COMMAND [OPTION]...\n"
	      "Tests how an NVMe drive behaves around shutdown and power loss.\n\n"
	      "Commands:\n",
	      out);
	for (size_t i = 0; (command = cli_command_at(i)); i++)
		fprintf(out, "  %-10s%s\n", command->name, command->about);
	fputs("\nExamples:\n"
	      "  lastgasp run smoke\n"
	      "  lastgasp run full --bench lab.yaml --out tonight\n"
	      "  lastgasp run --help\n\n"
	      "Exit codes: 0 nothing failed; 1 the drive failed a rule; 2 bad input; 3 rig error;\n"
	      "4 nothing was tested; 128 plus the number of a signal.\n",
	      out);
}

void help_print_command(FILE *out, const struct cli_command *command)
{
	const struct cli_option *option = command->options;

	fprintf(out, "Usage: lastgasp %s%s%s%s\n%s\n", command->name, *command->operands ? " " : "",
		command->operands, option->name ? " [OPTION]..." : "", command->about);
	if (option->name)
		fputs("\nOptions:\n", out);
	for (; option < command->options + CLI_MAX_OPTIONS && option->name; option++) {
		char usage[64];

		snprintf(usage, sizeof(usage), "--%s %s", option->name,
			 option->value ? option->value : "");
		fprintf(out, "  %-20s%s\n", usage, option->about);
	}
	fputs("\nExamples:\n", out);
	for (size_t i = 0; i < COUNT_OF(command->examples) && command->examples[i]; i++)
		fprintf(out, "  %s\n", command->examples[i]);
}
