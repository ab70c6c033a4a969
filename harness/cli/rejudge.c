#include "harness/cli/rejudge.h"

#include <unistd.h>

#include "harness/lab/inputs.h"
#include "harness/plan/case/campaign.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "reports/reports.h"
#include "reports/store/sources.h"

static int write_reports(const struct cli_call *call, bool merging,
			 const struct waiver_event *waivers, size_t waiver_count)
{
	const char *name = call->command->name;
	const struct report_job job = {
		.runs = (const char *const *)call->operands,
		.run_count = (size_t)call->operand_count,
		.out = cli_value(call, "out"),
		.strict = cli_value(call, "strict") != NULL,
		.merging = merging,
		.waivers = waivers,
		.waiver_count = waiver_count,
		.terminal = stdout,
	};
	struct problem problem;
	bool existed;
	int code;

	if (!job.out)
		return cli_fail(EXIT_BAD_INPUT,
				"lastgasp %s: it needs --out DIR; see lastgasp %s --help", name,
				name);
	existed = access(job.out, F_OK) == 0;
	code = reports_claim_folder(job.out, &problem);
	if (code != 0)
		return cli_fail(code, "%s", problem.text);
	code = reports_write(&job, &problem);
	if (!problem.text[0])
		return inputs_carry(job.runs, job.run_count, job.out, &problem) < 0
			       ? cli_fail(EXIT_RIG_ERROR, "%s", problem.text)
			       : code;
	/* `rmdir` fails, as it should, if anything was written. */
	if (!existed)
		rmdir(job.out);
	return cli_fail(code, "%s", problem.text);
}

/* A waiver may name a rule, or an id that one of the timelines has. */
static struct campaign *load_waivers(const struct cli_call *call, const char *path,
				     struct problem *problem)
{
	struct source_list list = { 0 };
	struct campaign *file = NULL;
	size_t count = 0;
	char **ids = NULL;
	int status = 0;

	for (int i = 0; i < call->operand_count && status == 0; i++)
		status = source_list_add(&list, call->operands[i], false, problem);
	for (size_t i = 0; i < list.count; i++) {
		const struct source *source = &list.sources[i];

		ids = must_resize(ids, count + source->id_count + 1, sizeof(*ids));
		for (size_t k = 0; k < source->id_count; k++)
			ids[count++] = source->ids[k];
	}
	if (status == 0)
		file = campaign_load_waivers(path, ids, count, problem);
	free(ids);
	source_list_clear(&list);
	return file;
}

int rejudge(const struct cli_call *call, bool merging)
{
	const char *path = cli_value(call, "waivers");
	struct waiver_event *waivers;
	struct campaign *file;
	struct problem problem;
	int code;

	if (!path)
		return write_reports(call, merging, NULL, 0);
	file = load_waivers(call, path, &problem);
	if (!file)
		return cli_fail(EXIT_BAD_INPUT, "%s", problem.text);
	waivers = must_alloc(file->waiver_count, sizeof(*waivers));
	for (size_t i = 0; i < file->waiver_count; i++)
		waivers[i] = (struct waiver_event){ file->waivers[i].rule, file->waivers[i].cases,
						    file->waivers[i].reason };
	code = write_reports(call, merging, waivers, file->waiver_count);
	free(waivers);
	campaign_free(file);
	return code;
}
