#include "harness/shell/help.h"

#include "harness/plan/case/step_forms.h"
#include "harness/plan/yaml/spelling.h"

#define NAME_COLUMNS 20
#define LINE_COLUMNS 100

static const struct {
	const char *name;
	const char *operand;
	const char *about;
} own_commands[] = {
	{ "status", "", "Shows the registers and the pins as they are now" },
	{ "save", "FILE", "Writes the steps so far as a case for lastgasp run" },
	{ "help", "[STEP]", "Shows this, or the keys of one step" },
	{ "quit", "", "Ends the shell, as exit and Ctrl-D do" },
};

static void print_overview(FILE *out)
{
	fputs("A line has one step, written as in a case, or a [list] of steps to run with no "
	      "pause:\n"
	      "  oob: {command: smart-log, ish: true}\n"
	      "  [shutdown: normal, await: shutdown-in-progress, power: off]\n\nSteps:\n",
	      out);
	for (int kind = 0; kind < STEP_KIND_COUNT; kind++)
		fprintf(out, "  %-*s%s\n", NAME_COLUMNS, step_form_of(kind)->name,
			step_form_of(kind)->about);
	fputs("\nThe shell's own commands:\n", out);
	for (size_t i = 0; i < COUNT_OF(own_commands); i++)
		fprintf(out, "  %s %-*s%s\n", own_commands[i].name,
			NAME_COLUMNS - 1 - (int)strlen(own_commands[i].name),
			own_commands[i].operand, own_commands[i].about);
}

/* Only the first spelling of each value is shown. */
static bool is_shown(const struct word *words, const struct word *word)
{
	return word_for(words, word->value) == word->text;
}

static void print_words(FILE *out, const struct word *words)
{
	int column = LINE_COLUMNS;

	for (const struct word *word = words; word && word->text; word++) {
		if (!is_shown(words, word))
			continue;
		if (column + (int)strlen(word->text) >= LINE_COLUMNS)
			column = fprintf(out, "\n  %*s", NAME_COLUMNS + 1, "");
		column += fprintf(out, " %s", word->text);
	}
}

static void print_step(FILE *out, const struct step_form *step)
{
	const struct form *form = &step->form;

	fprintf(out, "%s: %s.\n", step->name, step->about);
	if (form->has_short_form)
		fprintf(out, "Write %s: {KEY: VALUE, ...}, or %s: VALUE for the first key alone.\n",
			step->name, step->name);
	else if (form->count)
		fprintf(out, "Write %s: {KEY: VALUE, ...}.\n", step->name);
	for (size_t i = 0; i < form->count; i++) {
		const struct field *field = &form->fields[i];

		fprintf(out, "  %-*s%s", NAME_COLUMNS, field->name, field->about);
		print_words(out, field->words);
		fputc('\n', out);
	}
}

int shell_help_print(FILE *out, const char *topic, struct problem *problem)
{
	struct guess guess = { .typed = topic };
	bool is_own = false;

	for (size_t i = 0; i < COUNT_OF(own_commands); i++)
		is_own |= same_word(own_commands[i].name, topic);
	if (!*topic || is_own) {
		print_overview(out);
		return 0;
	}
	for (int kind = 0; kind < STEP_KIND_COUNT; kind++) {
		if (same_word(step_form_of(kind)->name, topic)) {
			print_step(out, step_form_of(kind));
			return 0;
		}
		guess_offer(&guess, step_form_of(kind)->name);
	}
	return problem_set(problem, "unknown step %s; %s", quoted(topic).text,
			   guess_advice(&guess, "help lists them").text);
}

static void offer(struct shell_completion *found, const char *typed, const char *word,
		  const char *ending)
{
	const char *rest = after_word(word, typed);
	size_t used = strlen(found->choices);
	char addition[sizeof(found->addition)];
	size_t same = 0;

	if (!rest)
		return;
	snprintf(addition, sizeof(addition), "%s%s", rest, ending);
	if (!used)
		memcpy(found->addition, addition, sizeof(addition));
	while (addition[same] && addition[same] == found->addition[same])
		same++;
	found->addition[same] = '\0';
	snprintf(found->choices + used, sizeof(found->choices) - used, "%s%s", used ? " " : "",
		 word);
}

static void offer_values(struct shell_completion *found, const char *typed, const struct form *form)
{
	const struct word *words = form->has_short_form ? form->fields[0].words : NULL;

	for (const struct word *word = words; word && word->text; word++) {
		if (is_shown(words, word))
			offer(found, typed + strspn(typed, " "), word->text, "");
	}
}

struct shell_completion shell_complete(const char *typed)
{
	struct shell_completion found = { "", "" };
	const char *topic;

	typed += strspn(typed, " ");
	topic = after_word(typed, "help ");
	for (int kind = 0; kind < STEP_KIND_COUNT; kind++) {
		const struct step_form *step = step_form_of(kind);
		const char *value = after_word(after_word(typed, step->name) ?: "", ": ");
		bool needs_value = step->form.has_short_form && !step->bare_by_default;

		if (value)
			offer_values(&found, value, &step->form);
		else
			offer(&found, topic ?: typed, step->name,
			      needs_value && !topic ? ": " : "");
	}
	for (size_t i = 0; i < COUNT_OF(own_commands); i++)
		offer(&found, typed, own_commands[i].name, *own_commands[i].operand ? " " : "");
	return found;
}
