#include <errno.h>
#include <inttypes.h>
#include <json.h>
#include <sys/mman.h>
#include <unistd.h>

#include "harness/cli/command.h"
#include "harness/cli/run_inputs.h"
#include "harness/explore/discovery_file.h"
#include "harness/explore/summary.h"
#include "harness/lab/isolation.h"
#include "harness/lab/out_folder.h"
#include "harness/lab/slot_run.h"
#include "harness/plan/yaml/quantity.h"
#include "harness/util/command_line.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "harness/util/signals.h"
#include "reports/json_build.h"
#include "reports/progress.h"
#include "reports/reports.h"
#include "reports/store/outfile.h"
#include "reports/terminal/colour.h"

#define EXPLORE_FORMAT 1
#define MAX_CYCLES UINT64_C(1000000000000)

/* The possible outcomes of exploring a slot, as bits. */
enum {
	DRIVE_FAILED = 1,
	RIG_FAILED = 2,
	TIMELINE_KEPT = 4,
};

struct explore_job {
	const struct bench *bench;
	struct explore_plan plan;
	bool keep_timelines;
	bool has_shrink_budget;
	const char *out;
	struct json_object *slots;
	struct progress *progress;
	int64_t watchdog_ns;
	FILE *terminal;
	/* A file with the present slot's entry of explore.json, since a model's process may die. */
	int entry_fd;
	int outcomes;
};

static void complain(struct explore_job *job, const char *slot, const char *text)
{
	job->outcomes |= RIG_FAILED;
	cli_fail(0, "%s: %s", slot, text);
}

static void store_entry(struct explore_job *job, const struct exploration *exploration)
{
	struct json_object *entry = exploration_json(exploration, job->bench->slot_count > 1);

	if (ftruncate(job->entry_fd, 0) < 0 || lseek(job->entry_fd, 0, SEEK_SET) < 0 ||
	    json_object_to_fd(job->entry_fd, entry, JSON_C_TO_STRING_PLAIN) < 0)
		complain(job, exploration->plan.slot->name, "cannot store its summary");
	json_object_put(entry);
}

/* The commands that repeat a finding name its case by the path that it has now. */
static void keep_inputs_of_finding(struct explore_job *job, const char *slot, const char *name)
{
	char *place = must_format(FINDINGS_FOLDER "/%s.yaml", name);
	char *path = must_format("%s/%s", job->out, place);
	char *run = must_format("%s/" FINDINGS_FOLDER "/%s", job->out, name);
	struct problem problem;

	if (inputs_add_own_file(job->out, place, &problem) < 0)
		complain(job, slot, problem.text);
	if (access(run, F_OK) == 0)
		run_inputs_keep(&(struct job){ .bench = job->bench, .out = run },
				&(struct input_names){ .operands = &path, .operand_count = 1 });
	free(run);
	free(path);
	free(place);
}

static void tell_discovery(const struct exploration *exploration, const struct discovery *discovery)
{
	struct explore_job *job = exploration->plan.context;
	const struct shrunk *shrunk = &discovery->shrunk;
	char *name = discovery_name(exploration, discovery, job->bench->slot_count > 1);
	char *folder = must_format("%s/" FINDINGS_FOLDER, job->out);
	struct problem problem;

	progress_make_way(job->progress);
	if (discovery->failure.verdict == VERDICT_FAIL)
		job->outcomes |= DRIVE_FAILED;
	store_entry(job, exploration);
	fprintf(job->terminal, "%s  %s, after %" PRIu64 " power cycles\n      %s\n",
		painted_verdict(discovery->failure.verdict, stream_takes_colour(job->terminal))
			.text,
		discovery->failure.rule->name, discovery->at_cycle, discovery->failure.message);
	if (discovery_save(exploration, discovery, folder, name, &problem) < 0) {
		complain(job, exploration->plan.slot->name, problem.text);
	} else {
		keep_inputs_of_finding(job, exploration->plan.slot->name, name);
		fprintf(job->terminal,
			"      findings/%s.yaml: %zu steps, reproduced in %d of %d runs\n\n", name,
			shrunk->body.count + (shrunk->times > 1), shrunk->failed, shrunk->runs);
	}
	fflush(job->terminal);
	free(folder);
	free(name);
}

static void tell_progress(const struct exploration *exploration, enum verdict verdict, double share)
{
	const struct explore_job *job = exploration->plan.context;

	progress_set_share(job->progress, share);
	progress_case_done(job->progress, NULL, NULL, verdict);
}

static int explore_slot(const struct slot *slot, FILE *terminal, void *context)
{
	struct explore_job *job = context;
	struct explore_plan plan = job->plan;
	struct exploration *exploration;
	struct problem ignored;

	plan.slot = slot;
	plan.folder = job->keep_timelines || !slot_traits(slot)->virtual_time ? job->out : NULL;
	if (!job->has_shrink_budget)
		plan.shrink_cycles = slot_traits(slot)->virtual_time ? VIRTUAL_SHRINK_CYCLES
								     : REAL_SHRINK_CYCLES;
	job->terminal = terminal;
	job->progress = progress_open(terminal, 1, 0);
	exploration = explore(&plan);
	progress_close(job->progress);
	if (plan.folder)
		job->outcomes |= TIMELINE_KEPT;
	if (exploration->lost_at_start)
		job->outcomes |= DRIVE_FAILED;
	if (*exploration->error.text)
		complain(job, slot->name, exploration->error.text);
	/* The replay ends in the same error, which has already been reported. */
	if (exploration->history && (*exploration->error.text || exploration->lost_at_start)) {
		exploration_replay(exploration, job->out, &ignored);
		job->outcomes |= TIMELINE_KEPT;
	}
	exploration_print(exploration, terminal);
	store_entry(job, exploration);
	exploration_free(exploration);
	return job->outcomes;
}

static void record_death(struct explore_job *job, const struct slot *slot, const char *cause)
{
	struct job run = { .bench = job->bench,
			   .out = job->out,
			   .command = job->plan.command,
			   .seed = job->plan.seed };
	struct problem problem;

	complain(job, slot->name, cause);
	if (slot_record_death(&run, slot, cause, &problem) < 0)
		complain(job, slot->name, problem.text);
	else
		job->outcomes |= TIMELINE_KEPT;
}

/* The entry as it was last stored, or else that of a slot on which nothing was explored. */
static struct json_object *stored_entry(const struct explore_job *job, const struct slot *slot)
{
	struct json_object *entry =
		lseek(job->entry_fd, 0, SEEK_SET) == 0 ? json_object_from_fd(job->entry_fd) : NULL;
	struct exploration *nothing;

	if (entry)
		return entry;
	nothing = must_alloc(1, sizeof(*nothing));
	nothing->plan = (struct explore_plan){ .slot = slot, .seed = job->plan.seed };
	entry = exploration_json(nothing, false);
	exploration_free(nothing);
	return entry;
}

static void explore_isolated(struct explore_job *job, const struct slot *slot)
{
	struct isolated_work work = { explore_slot, job, job->watchdog_ns, job->plan.signal };
	struct json_object *entry;
	struct problem problem;
	int outcomes;

	job->entry_fd = memfd_create("explore-entry", MFD_CLOEXEC);
	outcomes = job->entry_fd < 0
			   ? problem_set(&problem, "cannot store its summary: %s", strerror(errno))
			   : isolation_run(slot, &work, &problem);
	entry = stored_entry(job, slot);
	if (outcomes < 0) {
		record_death(job, slot, problem.text);
		put_text(entry, "error", problem.text);
	} else {
		job->outcomes |= outcomes;
	}
	put_value(job->slots, NULL, entry);
	if (job->entry_fd >= 0)
		close(job->entry_fd);
}

static void write_reports(struct explore_job *job, struct json_object *summary)
{
	struct report_job reports = { .runs = &job->out, .run_count = 1, .out = job->out };
	struct folder folder = { .path = job->out };
	struct outfile *output = outfile_open(&folder, EXPLORE_FILE);
	struct problem problem = { "" };

	write_json(outfile_stream(output), summary, 0);
	fputc('\n', outfile_stream(output));
	outfile_commit(output, true);
	outfile_close(output);
	if (folder.failed)
		complain(job, "lastgasp", folder.problem.text);
	if (job->outcomes & TIMELINE_KEPT)
		reports_write(&reports, &problem);
	if (*problem.text)
		complain(job, "lastgasp", problem.text);
}

static int explore_bench(struct explore_job *job)
{
	const volatile sig_atomic_t *signal = signals_catch();
	struct json_object *summary = new_object();

	job->plan.signal = signal;
	job->plan.bench_path = job->bench->path;
	job->plan.found = tell_discovery;
	job->plan.advanced = tell_progress;
	job->plan.context = job;
	put_count(summary, "format", EXPLORE_FORMAT);
	job->slots = put_array(summary, "slots");
	for (size_t i = 0; i < job->bench->slot_count && !*signal; i++)
		explore_isolated(job, &job->bench->slots[i]);
	write_reports(job, summary);
	cli_say("%sOutput: %s", *signal ? "Interrupted. " : "", job->out);

	if (*signal)
		return EXIT_SIGNAL_BASE + *signal;
	if (job->outcomes & RIG_FAILED)
		return EXIT_RIG_ERROR;
	return job->outcomes & DRIVE_FAILED ? EXIT_DRIVE_FAILED : EXIT_NOTHING_FAILED;
}

static bool read_options(const struct cli_call *call, struct explore_job *job)
{
	struct explore_plan *plan = &job->plan;
	const char *duration = cli_value(call, "duration");
	struct problem why;

	job->keep_timelines = cli_value(call, "keep-timelines");
	job->has_shrink_budget = cli_value(call, "shrink-cycles");
	if (duration && duration_parse(duration, &plan->duration_ns, &why) < 0)
		return cli_fail(false, "--duration: %s", why.text);
	if (!cli_number(call, "cycles", 1, MAX_CYCLES, &plan->cycles) ||
	    !cli_watchdog(call, &job->watchdog_ns) ||
	    !cli_number(call, "seed", 0, UINT64_MAX, &plan->seed) ||
	    !cli_number(call, "shrink-cycles", 0, MAX_CYCLES, &plan->shrink_cycles))
		return false;
	return plan->cycles || plan->duration_ns ||
	       cli_fail(false, "lastgasp explore: it needs --cycles N, or a --duration above 0");
}

static char *repeating_command(const struct cli_call *call, const struct explore_job *job)
{
	static const char *const limits[] = { "--cycles", "--duration", "--shrink-cycles" };
	char *line = must_copy_text("lastgasp explore");

	for (size_t i = 0; i < COUNT_OF(limits); i++) {
		const char *value = cli_value(call, limits[i] + 2);

		if (value)
			line = command_line_add(command_line_add(line, limits[i]), value);
	}
	if (job->keep_timelines)
		line = command_line_add(line, "--keep-timelines");
	return command_line_add_setting(line, cli_value(call, "bench"), job->plan.seed);
}

static int explore_as_called(const struct cli_call *call)
{
	struct explore_job job = { .plan.seed = 1 };
	struct out_folder folder;
	struct problem problem;
	struct bench *bench;
	int code;

	if (!read_options(call, &job))
		return EXIT_BAD_INPUT;
	bench = bench_load(cli_value(call, "bench"), &problem);
	code = bench ? out_folder_open(&folder, cli_value(call, "out"), false, &problem)
		     : EXIT_BAD_INPUT;
	if (code) {
		cli_fail(code, "%s", problem.text);
	} else {
		char *repeat = repeating_command(call, &job);

		job.plan.command = repeat;
		job.bench = bench;
		job.out = folder.path;
		run_inputs_keep(&(struct job){ .bench = bench, .out = job.out },
				&(struct input_names){ 0 });
		code = explore_bench(&job);
		out_folder_close(&folder);
		free(repeat);
	}
	bench_free(bench);
	return code;
}

static int run(const struct cli_call *call)
{
	struct pool pool = { 0 };
	struct cli_call found = run_inputs_find(&pool, call);
	int code = explore_as_called(&found);

	pool_clear(&pool);
	return code;
}

static const struct cli_command command = {
	.name = "explore",
	.operands = "",
	.about = "Runs random scenarios, and shrinks each failure to a case in DIR/findings",
	.options = {
		{ "bench", "FILE", "The slots to explore, one after another; without it, one simulated drive" },
		{ "cycles", "N", "Stop after this many power cycles" },
		{ "duration", "TIME", "Stop after this much wall time, such as 90s or 8h" },
		{ "seed", "N", "Chooses the scenarios; 1 by default" },
		{ "out", "DIR", "Where the findings go; lastgasp-out/run-N by default" },
		{ "shrink-cycles", "N", "Power cycles to spend on shrinking one failure; 100, or 40000 in virtual time" },
		{ "keep-timelines", NULL, "Keep the whole timeline of a slot in virtual time, as that of any other is" },
		{ "watchdog", "SECONDS", "Give up on a model that hangs in one call this long; 30 by default" },
	},
	.examples = {
		"lastgasp explore --cycles 2000",
		"lastgasp explore --bench lab.yaml --duration 8h --seed 7 --out overnight",
	},
	.run = run,
};
CLI_COMMAND(command);
