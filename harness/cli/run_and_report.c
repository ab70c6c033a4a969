#include "harness/cli/run_and_report.h"

#include "harness/cli/command.h"
#include "harness/lab/supervisor.h"
#include "harness/util/exit_code.h"
#include "reports/reports.h"

int run_and_report(const struct job *job, const struct resume_point *points, int64_t watchdog_ns)
{
	struct supervision supervision = supervise(job, points, watchdog_ns);
	struct report_job reports = { .runs = &job->out,
				      .run_count = 1,
				      .out = job->out,
				      .strict = job->strict,
				      .terminal = stdout };
	struct problem problem;
	int code = reports_write(&reports, &problem);

	if (*problem.text)
		code = cli_fail(EXIT_RIG_ERROR, "%s", problem.text);
	if (supervision.signal)
		return EXIT_SIGNAL_BASE + supervision.signal;
	if (supervision.untold_trouble && code != EXIT_RIG_ERROR)
		return cli_fail(EXIT_RIG_ERROR,
				"ERROR  A rig error, shown above, came too late for the reports.");
	if (supervision.bad_input && code != EXIT_RIG_ERROR && code != EXIT_DRIVE_FAILED)
		return cli_fail(EXIT_BAD_INPUT,
				"A line of the input, shown above, could not be taken.");
	return code;
}
