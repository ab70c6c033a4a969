#include "harness/shell/dialogue.h"

#include <unistd.h>

#include "harness/plan/yaml/spelling.h"
#include "harness/shell/help.h"
#include "harness/shell/line_reader.h"
#include "harness/util/memory.h"
#include "harness/util/signals.h"
#include "harness/util/text.h"

#define BLANKS " \t\r\n"

struct conversation {
	/* First, so that its functions can find the rest. */
	struct line_waiter waiter;
	struct dialogue *dialogue;
	/* NULL unless a person is typing. */
	const atomic_uint *interrupts;
	unsigned interrupts_seen;
	struct line_reader *reader;
	int line_number;
	bool wants_to_end;
};

static bool take_interrupt(struct conversation *talk)
{
	if (!talk->interrupts || *talk->interrupts == talk->interrupts_seen)
		return false;
	talk->interrupts_seen++;
	return true;
}

static bool is_over(const struct conversation *talk)
{
	return channel_phase(talk->dialogue->channel) == SHELL_OVER;
}

static void print_text(struct conversation *talk)
{
	char *text = channel_take_text(talk->dialogue->channel);

	if (text)
		line_reader_print(talk->reader, talk->dialogue->out, text);
	free(text);
}

static enum line_status await_input(struct line_waiter *waiter)
{
	struct conversation *talk = (struct conversation *)waiter;
	bool readable = channel_wait(talk->dialogue->channel, STDIN_FILENO);

	print_text(talk);
	if (is_over(talk))
		return LINE_INPUT_ENDED;
	if (take_interrupt(talk))
		return LINE_DISCARDED;
	return readable ? LINE_READ : LINE_PENDING;
}

/* The first Ctrl-C cancels the steps. A second ends the shell, as one ends a run. */
static void follow_interrupts(struct conversation *talk, bool *may_cancel)
{
	while (take_interrupt(talk)) {
		if (*may_cancel) {
			channel_cancel(talk->dialogue->channel);
			fputs("\nCancelled. A step that cannot stop midway is finished first; "
			      "Ctrl-C again ends the shell.\n",
			      stderr);
		} else {
			signals_act_as_if(SIGINT);
		}
		*may_cancel = false;
	}
}

/* False if the session ended instead. */
static bool ask(struct conversation *talk, struct shell_request *request)
{
	struct channel *channel = talk->dialogue->channel;
	bool may_cancel = request->kind == REQUEST_RUN;

	channel_post(channel, request);
	while (!channel_is_answered(channel) && !is_over(talk)) {
		channel_wait(channel, -1);
		print_text(talk);
		if (request->kind == REQUEST_RUN || request->kind == REQUEST_END)
			follow_interrupts(talk, &may_cancel);
	}
	print_text(talk);
	return !is_over(talk);
}

static void say(FILE *out, const char *start, const char *text)
{
	char *clean = text_cleaned(text);

	fprintf(out, "%s%s\n", start, clean);
	fflush(out);
	free(clean);
}

static void refuse_line(struct conversation *talk, const struct problem *problem)
{
	say(stderr, "", problem->text);
	if (!talk->interrupts)
		talk->dialogue->bad_input = true;
}

/* `place` is the part of `line` that is at fault. */
static void refuse_word(struct conversation *talk, const char *line, const char *place,
			const struct problem *cause)
{
	struct problem whole;

	problem_say(&whole, TYPED_INPUT_NAME ":%d:%d: %s", talk->line_number,
		    (int)(place - line) + 1, cause->text);
	refuse_line(talk, &whole);
}

static void run_steps(struct conversation *talk, struct bytes line)
{
	struct dialogue *dialogue = talk->dialogue;
	struct problem problem;
	struct shell_request request = { REQUEST_CHECK,
					 typed_case_parse(dialogue->typed, line, talk->line_number,
							  &problem),
					 { "" } };

	if (!request.steps) {
		refuse_line(talk, &problem);
		return;
	}
	if (!ask(talk, &request))
		return;
	if (*request.reply.text) {
		say(dialogue->out, "Skipped: ", request.reply.text);
		return;
	}
	/* They are written first, since they may crash a model or the host. */
	if (typed_case_add(dialogue->typed, request.steps, &problem) < 0)
		say(stderr, "", problem.text);
	request.kind = REQUEST_RUN;
	ask(talk, &request);
}

static int show_help(struct conversation *talk, const char *topic, struct problem *problem)
{
	return shell_help_print(talk->dialogue->out, topic, problem);
}

static int show_status(struct conversation *talk, const char *nothing, struct problem *problem)
{
	(void)nothing;
	(void)problem;
	ask(talk, &(struct shell_request){ .kind = REQUEST_STATUS });
	return 0;
}

static int save(struct conversation *talk, const char *path, struct problem *problem)
{
	if (!*path)
		return problem_set(problem, "save needs a file, as in: save ours.yaml");
	if (typed_case_save(talk->dialogue->typed, path, problem) < 0)
		return -1;
	say(talk->dialogue->out, "Saved ", path);
	return 0;
}

static int quit(struct conversation *talk, const char *nothing, struct problem *problem)
{
	(void)nothing;
	(void)problem;
	talk->wants_to_end = true;
	return 0;
}

static const struct own_command {
	const char *name;
	bool takes_word;
	int (*run)(struct conversation *talk, const char *word, struct problem *problem);
} own_commands[] = {
	{ "help", true, show_help }, { "status", false, show_status }, { "save", true, save },
	{ "quit", false, quit },     { "exit", false, quit },
};

/* False if the line is not one of the shell's own. Like a step, each may have a colon. */
static bool run_own_command(struct conversation *talk, const char *line, const char *start)
{
	for (size_t i = 0; i < COUNT_OF(own_commands); i++) {
		const struct own_command *command = &own_commands[i];
		const char *rest = after_word(start, command->name);
		struct problem problem;

		if (!rest || (*rest && !strchr(":" BLANKS, *rest)))
			continue;
		rest += *rest == ':';
		rest += strspn(rest, BLANKS);
		if (*rest && !command->takes_word)
			problem_say(&problem, "%s takes nothing more; remove this", command->name);
		else if (command->run(talk, rest, &problem) == 0)
			return true;
		refuse_word(talk, line, rest, &problem);
		return true;
	}
	return false;
}

static void take_line(struct conversation *talk, struct bytes line)
{
	char *text = must_alloc(line.length + 1, 1);
	const char *start;

	while (line.length && line.data[line.length - 1] &&
	       strchr(BLANKS, line.data[line.length - 1]))
		line.length--;
	memcpy(text, line.data, line.length);
	start = text + strspn(text, BLANKS);
	if (strlen(text) != line.length)
		refuse_word(
			talk, text, text + strlen(text),
			&(struct problem){ "this is a NUL byte; give the steps as UTF-8 text" });
	else if (*start && *start != '#' && !run_own_command(talk, text, start))
		run_steps(talk, line);
	fflush(talk->dialogue->out);
	free(text);
}

static void converse(struct conversation *talk)
{
	FILE *out = talk->dialogue->out;

	print_text(talk);
	if (talk->interrupts)
		say(out, "", "Type a step such as `shutdown: normal`, or `help`. Ctrl-D ends.");
	while (!talk->wants_to_end && !is_over(talk) && !ferror(out)) {
		struct bytes line;
		enum line_status status = line_reader_next(talk->reader, &line);

		if (status == LINE_INPUT_ENDED)
			break;
		if (status != LINE_READ)
			continue;
		talk->line_number++;
		take_line(talk, line);
	}
	ask(talk, &(struct shell_request){ .kind = REQUEST_END });
}

void dialogue_run(struct dialogue *dialogue)
{
	struct conversation talk = { .waiter = { await_input }, .dialogue = dialogue };

	while (channel_phase(dialogue->channel) == SHELL_WAITING)
		channel_wait(dialogue->channel, -1);
	if (is_over(&talk))
		return;
	if (shell_is_interactive())
		talk.interrupts = signals_count_interrupts();
	dialogue->setup.await_terminal(dialogue->setup.context);
	talk.reader = line_reader_new(dialogue->out, dialogue->setup.slot->name, &talk.waiter);
	converse(&talk);
	line_reader_free(talk.reader);
}
