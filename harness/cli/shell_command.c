#include "harness/cli/command.h"
#include "harness/cli/run_and_report.h"
#include "harness/cli/run_inputs.h"
#include "harness/lab/out_folder.h"
#include "harness/util/command_line.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"

static char *repeat_command(const struct cli_call *call, const struct job *job)
{
	const char *slot = cli_value(call, "slot");
	char *line = must_copy_text("lastgasp shell");

	if (slot)
		line = command_line_add(command_line_add(line, "--slot"), slot);
	return command_line_add_setting(line, job->bench->path, job->seed);
}

static int open_shell(const struct cli_call *call, const struct bench *bench)
{
	struct job job = { .bench = bench,
			   .seed = 1,
			   .strict = cli_value(call, "strict"),
			   .shell = true,
			   .shard = 1,
			   .shards = 1 };
	struct resume_point afresh = { 0 };
	struct out_folder folder;
	struct problem problem;
	int64_t watchdog_ns;
	char *repeat;
	int code;

	if (bench->slot_count > 1)
		return cli_fail(EXIT_BAD_INPUT,
				"lastgasp shell: the bench has %zu slots; choose one, such as with "
				"--slot %s",
				bench->slot_count, bench->slots[0].name);
	if (!cli_number(call, "seed", 0, UINT64_MAX, &job.seed) ||
	    !cli_watchdog(call, &watchdog_ns))
		return EXIT_BAD_INPUT;
	code = out_folder_open(&folder, cli_value(call, "out"), false, &problem);
	if (code)
		return cli_fail(code, "%s", problem.text);
	job.out = folder.path;
	job.command = repeat = repeat_command(call, &job);
	run_inputs_save(call, &job);
	code = run_and_report(&job, &afresh, watchdog_ns);
	free(repeat);
	out_folder_close(&folder);
	return code;
}

static int shell(const struct cli_call *call)
{
	const char *slot = cli_value(call, "slot");
	struct problem problem;
	struct bench *bench = bench_load(cli_value(call, "bench"), &problem);
	int code = bench && (!slot || bench_keep_slot(bench, "--slot", slot, &problem) == 0)
			   ? open_shell(call, bench)
			   : cli_fail(EXIT_BAD_INPUT, "%s", problem.text);

	bench_free(bench);
	return code;
}

static const struct cli_command command = {
	.name = "shell",
	.operands = "",
	.about = "Reads steps, one a line, from a terminal or a pipe, and prints what the drive did",
	.options = {
		{ "bench", "FILE", "The slots to choose from; without it, one simulated drive" },
		{ "slot", "NAME", "The slot to use, if the bench has several" },
		{ "out", "DIR", "Where the timeline, the steps and the reports go; lastgasp-out/run-N by default" },
		{ "seed", "N", "The seed of all that is random; 1 by default" },
		{ "strict", NULL, "Exit with 1 for warn and inconclusive too" },
		{ "watchdog", "SECONDS", "Kill the slot's process if it hangs this long; 180, or 30 for a model" },
	},
	.examples = {
		"lastgasp shell",
		"lastgasp shell --bench lab.yaml --slot bay2",
		"echo 'oob: smart-log' | lastgasp shell --bench lab.yaml",
	},
	.run = shell,
};
CLI_COMMAND(command);
