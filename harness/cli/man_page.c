#include "harness/cli/generate.h"

#include "harness/cli/command.h"
#include "harness/util/bytes.h"
#include "harness/util/version.h"

static const char opening[] =
	".TH LASTGASP 1 \"\" \"lastgasp " LASTGASP_VERSION "\" \"User Commands\"\n"
	".SH NAME\n"
	"lastgasp \\- test how an NVMe drive behaves around shutdown and power loss\n"
	".SH SYNOPSIS\n"
	".B lastgasp\n"
	".I COMMAND\n"
	".RI [ OPTION ]...\n"
	".br\n"
	".B lastgasp\n"
	".BR \\-\\-help \" | \" \\-\\-version\n"
	".SH DESCRIPTION\n"
	"lastgasp drives an SSD over PCIe, sends it NVMe\\-MI commands over SMBus and switches "
	"its\n"
	"power, records all of that on a timeline, and judges the timeline by the specifications.\n"
	"A bench file says how each slot is wired; without one, the drive is a simulated one.\n"
	"A run on a real bench cuts the drive's power and overwrites the bench's scratch blocks.\n"
	".SH COMMANDS\n";

static const char closing[] =
	".SH EXIT STATUS\n"
	".TP\n.B 0\nNothing failed.\n"
	".TP\n.B 1\nThe drive failed a rule.\n"
	".TP\n.B 2\nBad input; no hardware was touched.\n"
	".TP\n.B 3\nThe rig failed. This wins over 1.\n"
	".TP\n.B 4\nNothing was tested.\n"
	".TP\n.B 128+N\nSignal N interrupted the run.\n"
	".SH ENVIRONMENT\n"
	".TP\n.B NO_COLOR\nIf it is set and not empty, the terminal output has no colour.\n"
	".SH FILES\n"
	".TP\n.I /usr/share/doc/lastgasp/\nThe manual, and example benches.\n"
	".TP\n.I /usr/share/lastgasp/schemas/\nJSON Schemas for campaigns, cases and benches.\n"
	".SH SEE ALSO\n"
	".BR nvme (1)\n";

static void print_text(FILE *out, const char *text)
{
	for (; *text; text++) {
		if (*text == '-')
			fputs("\\-", out);
		else if (*text == '\'')
			fputs("\\(aq", out);
		else if (*text == '\\')
			fputs("\\e", out);
		else
			fputc(*text, out);
	}
}

static void print_line(FILE *out, const char *text)
{
	fputs("\\&", out);
	print_text(out, text);
	fputc('\n', out);
}

static void print_command(FILE *out, const struct cli_command *command)
{
	fprintf(out, ".SS %s %s\n", command->name, command->operands);
	print_line(out, command->about);
	for (size_t i = 0; i < CLI_MAX_OPTIONS && command->options[i].name; i++) {
		const struct cli_option *option = &command->options[i];

		fputs(".TP\n\\fB\\-\\-", out);
		print_text(out, option->name);
		fprintf(out, "\\fR \\fI%s\\fR\n", option->value ? option->value : "");
		print_line(out, option->about);
	}
	fputs(".PP\n.EX\n", out);
	for (size_t i = 0; i < COUNT_OF(command->examples) && command->examples[i]; i++)
		print_line(out, command->examples[i]);
	fputs(".EE\n", out);
}

void man_page_print(FILE *out)
{
	const struct cli_command *command;

	fputs(opening, out);
	for (size_t i = 0; (command = cli_command_at(i)); i++)
		print_command(out, command);
	fputs(closing, out);
}
