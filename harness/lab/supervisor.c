#include "harness/lab/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness/lab/isolation.h"
#include "harness/lab/slot_run.h"
#include "harness/lab/turns.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "harness/util/monotonic.h"
#include "harness/util/signals.h"
#include "harness/util/text.h"
#include "reports/progress.h"

#define LOOK_EVERY_MS 100
#define STALLED_AFTER_MS 1000
#define SUSPENDED_AFTER_NS NS_PER_S
/* A process that is stuck in the kernel outlives SIGKILL, and is left behind after this. */
#define REAP_TIMEOUT_NS (10 * NS_PER_S)

/* From a slot's process. It fits PIPE_BUF, so notes never mix. */
struct note {
	size_t slot;
	enum {
		NOTE_CASE_DONE,
		NOTE_PROGRESS,
		NOTE_TROUBLE,
		NOTE_SHELL_OPENS,
	} kind;
	enum verdict verdict;
	int64_t time_ns;
	struct problem text;
	struct progress_event progress;
};

/* Each on a cache line of its own, since every turn of a sampler writes it. */
struct heartbeat {
	_Alignas(64) atomic_ulong beats;
	struct call_watch calls;
	/* The supervisor has left the terminal to the slot's shell. */
	atomic_bool has_terminal;
	struct shell_ending shell_ending;
	atomic_bool is_left_as_is;
};

struct child {
	/* It has not had its turn yet. */
	bool waiting;
	/* 0 unless it is running. */
	pid_t pid;
	unsigned long beats;
	int64_t alive_ns;
	bool killed;
	/* On the slot's own clock: from where it went on, to the end of its latest case. */
	struct span ran;
};

struct supervisor {
	const struct job *job;
	const struct resume_point *points;
	struct turns *turns;
	int64_t watchdog_ns;
	const volatile sig_atomic_t *signal;
	struct heartbeat *hearts;
	struct child *children;
	int pipe[2];
	/* NULL while a shell has the terminal. */
	struct progress *progress;
	int64_t looked_ns;
	struct supervision result;
};

struct child_watch {
	struct slot_watch watch;
	struct heartbeat *heart;
	int pipe;
	bool stalled;
	struct note note;
};

/* A terminal that nobody reads must not hold up a rig, so progress is dropped after a while. */
static bool send_note(struct child_watch *child, bool important)
{
	struct pollfd writable = { .fd = child->pipe, .events = POLLOUT };

	if (poll(&writable, 1, child->stalled && !important ? 0 : STALLED_AFTER_MS) > 0)
		child->stalled = write(child->pipe, &child->note, sizeof(child->note)) < 0;
	else
		child->stalled = true;
	return !child->stalled;
}

static void tell_case_done(struct slot_watch *watch, const char *name, enum verdict verdict)
{
	struct child_watch *child = (struct child_watch *)watch;

	child->note.verdict = verdict;
	child->note.time_ns = watch->time_ns;
	problem_say(&child->note.text, "%s", name);
	send_note(child, false);
}

static void tell_progress(struct event_sink *sink, const struct event *event)
{
	struct child_watch *child =
		(struct child_watch *)((char *)sink - offsetof(struct child_watch, watch.progress));
	struct note note = { .slot = child->note.slot,
			     .kind = NOTE_PROGRESS,
			     .progress = event->progress };
	struct pollfd writable = { .fd = child->pipe, .events = POLLOUT };

	if (poll(&writable, 1, 0) > 0)
		child->stalled = write(child->pipe, &note, sizeof(note)) < 0;
}

static void ask_for_terminal(void *context)
{
	struct child_watch *child = context;
	struct note note = { .slot = child->note.slot, .kind = NOTE_SHELL_OPENS };
	bool asked = false;

	while (!child->heart->has_terminal && !*child->watch.signal) {
		asked = asked || write(child->pipe, &note, sizeof(note)) > 0;
		poll(NULL, 0, 1);
	}
}

static int run_slot(const struct job *job, struct slot *slot, const struct resume_point *point,
		    struct child_watch *child)
{
	struct shell_setup shell = { .slot = slot,
				     .out = job->out,
				     .signal = child->watch.signal,
				     .heartbeat = child->watch.heartbeat,
				     .await_terminal = ask_for_terminal,
				     .context = child };
	int result;

	if (job->shell) {
		child->watch.progress.put = job->campaign ? tell_progress : NULL;
		child->watch.shell = shell_new(&shell, &child->note.text);
		if (!child->watch.shell)
			return -1;
	}
	if (slot->kind == SLOT_MODEL)
		isolation_divert_output();
	result = slot_run_job(job, slot, point, &child->watch, &child->note.text);
	if (job->shell)
		child->heart->shell_ending = shell_close(child->watch.shell);
	return result;
}

static _Noreturn void be_slot(struct supervisor *supervisor, size_t index,
			      const struct resume_point *point, pid_t parent)
{
	struct slot slot = supervisor->job->bench->slots[index];
	struct call_watch *calls = &supervisor->hearts[index].calls;
	struct child_watch child = {
		.watch = { supervisor->signal, &supervisor->hearts[index].beats, tell_case_done },
		.heart = &supervisor->hearts[index],
		.pipe = supervisor->pipe[1],
		.note = { .slot = index, .kind = NOTE_CASE_DONE },
	};

	/* Only a real rig has to be made safe when the supervisor dies. */
	prctl(PR_SET_PDEATHSIG, slot.kind == SLOT_HARDWARE ? SIGTERM : SIGKILL);
	close(supervisor->pipe[0]);
	child.watch.progress.put = tell_progress;
	child.watch.is_left_as_is = &child.heart->is_left_as_is;
	slot.model.watch = calls;
	if (getppid() != parent || run_slot(supervisor->job, &slot, point, &child) == 0)
		isolation_exit(calls, EXIT_NOTHING_FAILED);
	child.note.kind = NOTE_TROUBLE;
	isolation_exit(calls, send_note(&child, true) ? EXIT_NOTHING_FAILED : EXIT_RIG_ERROR);
}

static void tell_trouble(struct supervisor *supervisor, size_t index, const char *text)
{
	char *clean = text_cleaned(text);

	fprintf(stderr, "%s: %s\n", supervisor->job->bench->slots[index].name, clean);
	free(clean);
	supervisor->result.untold_trouble = true;
}

static void note_death(struct supervisor *supervisor, size_t index, const char *cause)
{
	const struct job *job = supervisor->job;
	struct problem problem;

	supervisor->children[index].pid = 0;
	if (slot_record_death(job, &job->bench->slots[index], cause, &problem) < 0)
		tell_trouble(supervisor, index, cause);
}

static void start(struct supervisor *supervisor, size_t index)
{
	const struct resume_point *point = &supervisor->points[index];
	pid_t parent = getpid();
	pid_t pid;

	fflush(NULL);
	pid = fork();
	if (pid == 0)
		be_slot(supervisor, index, point, parent);
	supervisor->children[index] = (struct child){ .pid = pid,
						      .alive_ns = monotonic_ns(),
						      .ran = span_at(point->time_ns) };
	if (pid < 0)
		note_death(supervisor, index, "the host could not start a process for this slot");
}

static bool has_to_wait(const struct supervisor *supervisor, size_t index)
{
	for (size_t i = 0; i < supervisor->job->bench->slot_count; i++) {
		if (supervisor->children[i].pid && turns_exclude(supervisor->turns, index, i))
			return true;
	}
	return false;
}

/* Its first cut would destroy the state for which another slot has stopped. */
static bool would_spoil_failure(const struct supervisor *supervisor, size_t index)
{
	const struct bench *bench = supervisor->job->bench;

	for (size_t i = 0; i < bench->slot_count; i++) {
		if (supervisor->hearts[i].is_left_as_is &&
		    slots_share_supply(&bench->slots[index], &bench->slots[i]))
			return true;
	}
	return false;
}

static void miss_turn(struct supervisor *supervisor, size_t index, int signal)
{
	const struct job *job = supervisor->job;
	struct run_end_event end = { .outcome = signal ? RUN_INTERRUPTED : RUN_STOPPED_AT_FAILURE,
				     .signal = signal };
	struct problem problem;

	supervisor->children[index].waiting = false;
	if (slot_record_missed_turn(job, &job->bench->slots[index], end, &problem) < 0)
		tell_trouble(supervisor, index, problem.text);
}

/* Afterwards a slot waits only for one that is running. */
static void give_turns(struct supervisor *supervisor)
{
	bool any_waits = false;

	for (size_t i = 0; i < supervisor->job->bench->slot_count; i++) {
		int signal = *supervisor->signal;

		if (!supervisor->children[i].waiting)
			continue;
		if (has_to_wait(supervisor, i))
			any_waits = true;
		else if (signal || would_spoil_failure(supervisor, i))
			miss_turn(supervisor, i, signal);
		else
			start(supervisor, i);
	}
	if (!any_waits && supervisor->pipe[1] >= 0) {
		close(supervisor->pipe[1]);
		supervisor->pipe[1] = -1;
	}
}

/*
 * A duration is on each slot's own clock, which may be virtual or resumed. The slowest counts or,
 * where slots take turns, the mean.
 */
static double share_of_duration(const struct supervisor *supervisor)
{
	int64_t duration_ns = supervisor->job->campaign->repeat_for_ns;
	size_t count = supervisor->job->bench->slot_count;
	double least = 1;
	double sum = 0;

	for (size_t i = 0; i < count; i++) {
		const struct child *child = &supervisor->children[i];
		double share = child->waiting ? 0 : 1;

		if (child->pid && child->ran.last_ns < duration_ns)
			share = (double)(child->ran.last_ns - child->ran.first_ns) /
				(double)(duration_ns - child->ran.first_ns);
		least = fmin(least, share);
		sum += share;
	}
	return turns_are_taken(supervisor->turns) ? sum / (double)count : least;
}

static void show_case(struct supervisor *supervisor, const struct note *note)
{
	supervisor->children[note->slot].ran.last_ns = note->time_ns;
	progress_set_share(supervisor->progress, share_of_duration(supervisor));
	progress_case_done(supervisor->progress, supervisor->job->bench->slots[note->slot].name,
			   note->text.text, note->verdict);
}

/* On a terminal, Ctrl-C reaches the slot's process too, whose shell decides what it means. */
static void leave_terminal(struct supervisor *supervisor, size_t index)
{
	progress_close(supervisor->progress);
	supervisor->progress = NULL;
	fflush(stdout);
	if (shell_is_interactive())
		signals_count_interrupts();
	supervisor->hearts[index].has_terminal = true;
}

/* Returns whether more may be waiting. */
static bool take_note(struct supervisor *supervisor, int timeout_ms)
{
	struct pollfd readable = { .fd = supervisor->pipe[0], .events = POLLIN };
	struct note note;

	if (poll(&readable, 1, timeout_ms) <= 0)
		return false;
	if (read(readable.fd, &note, sizeof(note)) != sizeof(note)) {
		/* Every slot has closed its end, and is about to be reaped. */
		poll(NULL, 0, timeout_ms ? 1 : 0);
		return false;
	}
	if (note.kind == NOTE_TROUBLE)
		tell_trouble(supervisor, note.slot, note.text.text);
	else if (note.kind == NOTE_SHELL_OPENS)
		leave_terminal(supervisor, note.slot);
	else if (!supervisor->progress)
		return true;
	else if (note.kind == NOTE_PROGRESS)
		progress_within_step(supervisor->progress,
				     supervisor->job->bench->slots[note.slot].name, &note.progress);
	else
		show_case(supervisor, &note);
	return true;
}

static void look_after(struct supervisor *supervisor, size_t index)
{
	struct child *child = &supervisor->children[index];
	const struct slot *slot = &supervisor->job->bench->slots[index];
	const struct heartbeat *heart = &supervisor->hearts[index];
	unsigned long beats = atomic_load(&heart->beats) + atomic_load(&heart->calls.calls_begun);
	int64_t watchdog_ns = isolation_watchdog_ns(slot, supervisor->watchdog_ns);
	int64_t silent_ns = monotonic_ns() - child->alive_ns;
	struct problem cause;
	int status = 0;

	if (waitpid(child->pid, &status, WNOHANG) != 0 ||
	    (child->killed && silent_ns > watchdog_ns + REAP_TIMEOUT_NS)) {
		child->pid = 0;
		if (isolation_died(slot, &heart->calls, status, child->killed ? watchdog_ns : 0,
				   &cause))
			note_death(supervisor, index, cause.text);
		return;
	}
	if (beats != child->beats) {
		child->beats = beats;
		child->alive_ns += silent_ns;
	} else if (silent_ns > watchdog_ns && !child->killed) {
		child->killed = true;
		kill(child->pid, SIGKILL);
	}
}

/* Ctrl-Z stops the slots together with the supervisor, and that is no hang of theirs. */
static void excuse_suspension(struct supervisor *supervisor)
{
	int64_t away_ns = monotonic_ns() - supervisor->looked_ns;

	supervisor->looked_ns += away_ns;
	for (size_t i = 0; away_ns > SUSPENDED_AFTER_NS && i < supervisor->job->bench->slot_count;
	     i++)
		supervisor->children[i].alive_ns = supervisor->looked_ns;
}

static void watch_all(struct supervisor *supervisor)
{
	size_t count = supervisor->job->bench->slot_count;
	size_t running;

	do {
		int signal = supervisor->result.signal ? 0 : *supervisor->signal;

		take_note(supervisor, LOOK_EVERY_MS);
		if (supervisor->progress)
			progress_tick(supervisor->progress, monotonic_ns());
		excuse_suspension(supervisor);
		for (size_t i = 0; i < count; i++) {
			if (supervisor->children[i].pid && signal)
				kill(supervisor->children[i].pid, signal);
			if (supervisor->children[i].pid)
				look_after(supervisor, i);
		}
		if (signal)
			supervisor->result.signal = signal;
		give_turns(supervisor);
		running = 0;
		for (size_t i = 0; i < count; i++)
			running += supervisor->children[i].pid > 0;
	} while (running);
	while (take_note(supervisor, 0))
		;
}

static struct progress *open_progress(const struct job *job, const struct resume_point *points)
{
	uint64_t planned = job_planned_cases(job);
	uint64_t cases = 0;

	for (size_t i = 0; planned && i < job->bench->slot_count; i++)
		cases += planned - points[i].cases_done;
	return job->campaign ? progress_open(stdout, job->bench->slot_count, cases) : NULL;
}

struct supervision supervise(const struct job *job, const struct resume_point *points,
			     int64_t watchdog_ns)
{
	size_t count = job->bench->slot_count;
	struct supervisor supervisor = { .job = job, .points = points, .watchdog_ns = watchdog_ns };

	supervisor.hearts = mmap(NULL, count * sizeof(struct heartbeat), PROT_READ | PROT_WRITE,
				 MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (supervisor.hearts == MAP_FAILED || pipe2(supervisor.pipe, O_CLOEXEC | O_NONBLOCK) < 0) {
		tell_trouble(&supervisor, 0, strerror(errno));
		return supervisor.result;
	}
	supervisor.signal = signals_catch();
	supervisor.children = must_alloc(count, sizeof(struct child));
	for (size_t i = 0; i < count; i++)
		supervisor.children[i].waiting = !points[i].finished;
	supervisor.turns = turns_new(job->bench);
	turns_print(supervisor.turns, stdout);
	give_turns(&supervisor);

	supervisor.progress = open_progress(job, points);
	watch_all(&supervisor);
	progress_close(supervisor.progress);
	signals_release();
	supervisor.result.signal =
		supervisor.result.signal ?: supervisor.hearts->shell_ending.signal;
	supervisor.result.bad_input = supervisor.hearts->shell_ending.bad_input;
	close(supervisor.pipe[0]);
	turns_free(supervisor.turns);
	free(supervisor.children);
	munmap(supervisor.hearts, count * sizeof(struct heartbeat));
	return supervisor.result;
}
