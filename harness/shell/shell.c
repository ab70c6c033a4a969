/* The session's side of the shell. */
#include "harness/shell/shell.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <unistd.h>

#include "harness/runner/by_hand.h"
#include "harness/shell/dialogue.h"
#include "harness/shell/registers.h"
#include "harness/shell/transcript.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"
#include "reports/terminal/colour.h"

#define JOIN_LOOKS_AFTER_SIGNAL 5

struct shell {
	struct dialogue dialogue;
	struct transcript *transcript;
	pthread_t thread;
	char *case_path;
};

bool shell_is_interactive(void)
{
	return isatty(STDIN_FILENO);
}

static void *talk(void *dialogue)
{
	dialogue_run(dialogue);
	return NULL;
}

static void shell_free(struct shell *shell)
{
	transcript_free(shell->transcript);
	typed_case_free(shell->dialogue.typed);
	if (shell->dialogue.channel)
		channel_free(shell->dialogue.channel);
	if (shell->dialogue.out)
		fclose(shell->dialogue.out);
	free(shell->case_path);
	free(shell);
}

static int start(struct shell *shell, struct problem *problem)
{
	struct dialogue *dialogue = &shell->dialogue;
	int error;

	/* It is a copy, since what a model library prints is sent elsewhere. */
	dialogue->out = fdopen(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "w");
	if (!dialogue->out)
		return problem_set(problem, "cannot write to standard output: %s", strerror(errno));
	dialogue->channel = channel_new(problem);
	if (!dialogue->channel)
		return -1;
	shell->transcript = transcript_new(dialogue->channel, stream_takes_colour(dialogue->out));
	error = pthread_create(&shell->thread, NULL, talk, dialogue);
	return error ? problem_set(problem, "cannot start the shell's thread: %s", strerror(error))
		     : 0;
}

struct shell *shell_new(const struct shell_setup *setup, struct problem *problem)
{
	struct shell *shell = must_alloc(1, sizeof(*shell));

	shell->case_path =
		must_format("%s/%s/" SHELL_CASE_NAME ".yaml", setup->out, setup->slot->name);
	shell->dialogue.setup = *setup;
	shell->dialogue.typed = typed_case_new(shell->case_path);
	if (start(shell, problem) == 0)
		return shell;
	shell_free(shell);
	return NULL;
}

void shell_follow(struct shell *shell, struct recorder *recorder)
{
	transcript_follow(shell->transcript, recorder);
}

static void print_status(struct channel *channel, const struct session *session)
{
	struct drive_status status = by_hand_status(session);

	status_print(channel_begin_text(channel), &status);
	channel_end_text(channel);
}

static void print_greeting(struct channel *channel, const struct session *session)
{
	const struct identify *identify = session_identity(session);
	const struct slot *slot = session_slot(session);

	fprintf(channel_begin_text(channel), "%s%s: %s, firmware %s, serial number %s\n",
		slot->name, slot_kind_label(slot), identify->model, identify->firmware,
		identify->serial);
	channel_end_text(channel);
	print_status(channel, session);
}

static void print_miss(struct channel *channel, const char *cause)
{
	char *clean = text_cleaned(cause);

	if (*cause) {
		fprintf(channel_begin_text(channel), "Incomplete: %s\n", clean);
		channel_end_text(channel);
	}
	free(clean);
}

static void serve_request(struct channel *channel, struct session *session,
			  struct shell_request *request)
{
	if (request->kind == REQUEST_CHECK)
		problem_say(&request->reply, "%s", by_hand_why_skip(session, request->steps) ?: "");
	else if (request->kind == REQUEST_RUN)
		print_miss(channel, by_hand_run(session, request->steps));
	else
		print_status(channel, session);
}

static void serve(struct shell *shell, struct session *session)
{
	struct channel *channel = shell->dialogue.channel;
	bool may_sleep = slot_traits(session_slot(session))->virtual_time;

	print_greeting(channel, session);
	transcript_show_events(shell->transcript);
	channel_set_phase(channel, SHELL_OPEN);
	while (by_hand_idle(session)) {
		struct shell_request *request = channel_next_request(channel, may_sleep);

		if (may_sleep)
			++*shell->dialogue.setup.heartbeat;
		if (!request)
			continue;
		if (request->kind == REQUEST_END)
			break;
		serve_request(channel, session, request);
		/* The terminal is to show no prompt once the session is over. */
		if (session_outcome(session) == RUN_FINISHED)
			channel_answer(channel);
	}
	by_hand_end(session);
	channel_set_phase(channel, SHELL_OVER);
}

void shell_serve_new(struct shell *shell, struct session *session)
{
	char *source = text_cleaned(shell->case_path);
	struct case_begin_event begin = { .name = SHELL_CASE_NAME,
					  .about = TYPED_CASE_ABOUT,
					  .covers = "",
					  .source = source,
					  .round = 1 };

	transcript_show_findings(shell->transcript);
	if (by_hand_begin(session, begin, channel_cancel_flag(shell->dialogue.channel)))
		serve(shell, session);
	free(source);
}

void shell_serve_after_failure(struct shell *shell, struct session *session)
{
	transcript_show_findings(shell->transcript);
	by_hand_take_over(session, channel_cancel_flag(shell->dialogue.channel));
	serve(shell, session);
}

/* The rig is closed by now, so a slow reader of the output is waited for until a signal comes. */
static bool join(struct shell *shell)
{
	const struct shell_setup *setup = &shell->dialogue.setup;

	for (int looks_after_signal = 0; looks_after_signal < JOIN_LOOKS_AFTER_SIGNAL;) {
		struct timespec until;

		clock_gettime(CLOCK_REALTIME, &until);
		until.tv_sec++;
		if (pthread_timedjoin_np(shell->thread, NULL, &until) == 0)
			return true;
		++*setup->heartbeat;
		looks_after_signal += *setup->signal != 0;
	}
	return false;
}

struct shell_ending shell_close(struct shell *shell)
{
	struct shell_ending ending;
	bool has_ended;

	channel_set_phase(shell->dialogue.channel, SHELL_OVER);
	has_ended = join(shell);
	ending = (struct shell_ending){ *shell->dialogue.setup.signal, shell->dialogue.bad_input };
	if (has_ended)
		shell_free(shell);
	return ending;
}
