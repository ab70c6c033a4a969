/* The text of --help. */
#pragma once

#include <stdio.h>

#include "harness/cli/command.h"

void help_print_overview(FILE *out);
void help_print_command(FILE *out, const struct cli_command *command);
