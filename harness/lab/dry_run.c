#include "harness/lab/dry_run.h"

#include <math.h>
#include <sys/time.h>

#include "harness/lab/destruction.h"
#include "harness/lab/isolation.h"
#include "harness/lab/turns.h"
#include "harness/runner/opening.h"
#include "harness/runner/session.h"
#include "harness/runner/slot_rig.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

struct cost {
	double cases;
	double cycles;
	double time_ns;
};

struct dry_run {
	const struct job *job;
	int64_t limit_ns;
};

/* Stops the session as an interrupt would. A signal handler can reach only a global. */
static volatile sig_atomic_t out_of_time;

static void note_alarm(int signal)
{
	out_of_time = signal;
}

/* 0 stops the timer. */
static void set_alarm(int64_t after_ns)
{
	struct itimerval timer = { .it_value = { after_ns / NS_PER_S,
						 after_ns % NS_PER_S / NS_PER_US } };

	out_of_time = 0;
	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = note_alarm, .sa_flags = SA_RESTART },
		  NULL);
	setitimer(ITIMER_REAL, &timer, NULL);
}

static void stand_in_for(const struct slot *real, struct slot *slot)
{
	struct virtual_settings model;
	struct problem problem;
	const char *key;

	virtual_settings_default(&model);
	model.controllers = real->wiring.function_count;
	model.ocp = real->declares.ocp == DECLARED_YES;
	virtual_settings_give(&model, "controllers");
	virtual_settings_give(&model, "ocp");
	virtual_settings_settle(&model, &key, &problem);
	slot_from_settings(slot, real->name, &model);

	slot->off_time_ns = real->off_time_ns;
	slot->allow = real->allow;
	slot->firmware_image = real->firmware_image;
	if (!real->scratch.nsid)
		slot->scratch = real->scratch;
	if (real->wiring.management.back_end == MANAGEMENT_NONE)
		slot->wiring.management.back_end = MANAGEMENT_NONE;
	if (!real->wiring.management.fru_address)
		slot->wiring.management.fru_address = 0;
	for (int line = 0; line < LINE_COUNT; line++) {
		if (real->wiring.lines[line].back_end == LINE_NOT_WIRED)
			slot->wiring.lines[line].back_end = LINE_NOT_WIRED;
	}
}

static struct cost spent(struct session *session, struct clock_port *clock)
{
	return (struct cost){ 0, (double)session_power_cycles(session), (double)clock->now(clock) };
}

/* How many times the job runs the case at this place in the list; for a duration, in a round. */
static double times_run(const struct job *job, size_t index)
{
	uint64_t count = job->campaign->list.count;
	uint64_t shards = (uint64_t)job->shards;
	uint64_t rounds = job->campaign->repeat;
	uint64_t times = 0;

	if (job->campaign->repeat_for_ns)
		return 1.0 / (double)shards;
	/* The assignment of cases to shards repeats every `shards` rounds. */
	for (uint64_t round = 0; round < shards && round < rounds; round++) {
		if ((round * count + index) % shards == job_first_ordinal(job))
			times += (rounds - round + shards - 1) / shards;
	}
	return (double)times;
}

static struct cost dry_run_case(struct session *session, struct clock_port *clock,
				const struct test_case *test_case, FILE *out)
{
	struct cost before = spent(session, clock);
	const struct case_summary *summary = session_run_case(session, test_case, 0, 1);
	struct cost cost = spent(session, clock);

	cost = (struct cost){ 1, cost.cycles - before.cycles, cost.time_ns - before.time_ns };
	if (summary && summary->verdict == VERDICT_SKIP)
		fprintf(out, "  %6s %9s  %s: %s\n", "skip", "", test_case->name,
			summary->reason.text);
	else
		fprintf(out, "  %6.0f %9s  %s\n", cost.cycles,
			duration_text((int64_t)cost.time_ns).text, test_case->name);
	return cost;
}

static void add(struct cost *sum, struct cost cost, double times)
{
	sum->cases += times * cost.cases;
	sum->cycles += times * cost.cycles;
	sum->time_ns += times * cost.time_ns;
}

static struct cost dry_run_session(const struct job *job, const struct session_setup *setup,
				   bool *stopped, FILE *out)
{
	const struct campaign *campaign = job->campaign;
	struct session *session = session_new(setup);
	struct cost cases = { 0 };
	struct cost total;
	double rounds = 1;

	if (session_begin(session))
		session_control_cycle(session);
	total = spent(session, setup->rig->clock);
	fprintf(out, "  %6s %9s  %s\n", "cycles", "time", "case");
	for (size_t i = 0; i < campaign->list.count && !*session_error(session) &&
			   session_outcome(session) != RUN_INTERRUPTED;
	     i++) {
		double times = times_run(job, i);

		if (times > 0)
			add(&cases,
			    dry_run_case(session, setup->rig->clock, &campaign->list.cases[i], out),
			    times);
	}
	*stopped = *session_error(session);
	if (*stopped)
		fprintf(out, "  The dry run stopped here: %s\n", session_error(session));
	if (session_outcome(session) == RUN_INTERRUPTED)
		fputs("  The dry run reached its time limit here, so the real run will take more "
		      "than this:\n",
		      out);
	else if (campaign->repeat_for_ns && cases.time_ns > NS_PER_MS)
		rounds = fmax(
			1, ceil(((double)campaign->repeat_for_ns - total.time_ns) / cases.time_ns));
	add(&total, cases, rounds);
	session_free(session);
	return total;
}

static void print_error(const struct slot *slot, const struct problem *problem, FILE *out)
{
	char *clean = text_cleaned(problem->text);

	fprintf(out, "%s: ERROR  %s\n", slot->name, clean);
	free(clean);
}

static void print_total(const struct slot *slot, struct cost cost, FILE *out)
{
	double seconds = ceil(cost.time_ns / NS_PER_S);

	fprintf(out, "%s: %.0f cases, %.0f power cycles, expected time %.0f:%02.0f:%02.0f\n",
		slot->name, cost.cases, cost.cycles, floor(seconds / 3600),
		floor(fmod(seconds, 3600) / 60), fmod(seconds, 60));
}

/* Returns 1, or 0 if a model slot had an error. */
static int dry_run_slot(const struct slot *planned, FILE *out, void *context)
{
	const struct dry_run *dry_run = context;
	const struct job *job = dry_run->job;
	bool as_it_is = slot_traits(planned)->virtual_time;
	struct slot slot = *planned;
	struct session_setup setup = { .slot = &slot,
				       .seed = slot_seed(planned, job->seed),
				       .signal = &out_of_time };
	struct problem problem;
	bool stopped;

	if (!as_it_is)
		stand_in_for(planned, &slot);
	fprintf(out, "%s: %s\n", slot.name,
		as_it_is ? "simulated; times are virtual"
			 : "estimated with the default virtual drive in place of the real one");
	setup.rig = slot_rig_open(&slot, setup.seed, &problem);
	if (!setup.rig) {
		print_error(planned, &problem, out);
		return 0;
	}
	setup.recorder = recorder_new(NULL, NULL);
	opening_record(setup.recorder, &slot, (struct run_event){ 0 });
	for (int line = 0; line < LINE_COUNT; line++)
		setup.rig->lines->wired[line] &= slot.wiring.lines[line].back_end != LINE_NOT_WIRED;
	set_alarm(dry_run->limit_ns);
	print_total(planned, dry_run_session(job, &setup, &stopped, out), out);
	set_alarm(0);
	destruction_print(planned, &job->campaign->list, out);
	setup.rig->close(setup.rig, true, &problem);
	recorder_free(setup.recorder);
	return !stopped || planned->kind != SLOT_MODEL;
}

bool dry_run_print(const struct job *job, int64_t watchdog_ns, int64_t limit_ns)
{
	struct dry_run dry_run = { job, limit_ns };
	struct isolated_work work = { dry_run_slot, &dry_run, watchdog_ns, NULL };
	struct turns *turns = turns_new(job->bench);
	bool sound = true;

	turns_print(turns, stdout);
	turns_free(turns);
	for (size_t i = 0; i < job->bench->slot_count; i++) {
		struct problem problem;
		int result = isolation_run(&job->bench->slots[i], &work, &problem);

		if (result < 0)
			print_error(&job->bench->slots[i], &problem, stdout);
		sound &= result > 0;
	}
	return sound;
}
