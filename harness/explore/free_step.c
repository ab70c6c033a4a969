#include "harness/explore/free_step.h"

#include <inttypes.h>

#include "harness/plan/bench/permissions.h"
#include "harness/plan/case/case.h"
#include "harness/plan/case/command_actions.h"
#include "harness/plan/yaml/quantity.h"
#include "harness/util/memory.h"

#define LARGEST_NUMBER 65536
#define LONGEST_DELAY_US 2000000
/* Sets of keys are tried until the reader takes one. Each try has fewer keys than the last. */
#define TRIES 12

/* A NULL step is any. A NULL key is the whole step. A `most` of 0 leaves it out, and any other
 * bounds the number. */
static const struct exception {
	const char *step;
	const char *key;
	uint64_t most;
} exceptions[] = {
	{ "repeat", NULL, 0 },
	{ "each-power-state", NULL, 0 },
	/* More writes take longer, and reach no other state. */
	{ "load", "writes", 512 },
	{ "load", "depth", 64 },
	{ "load", "reads", 50 },
	/* A fill may take hours, and `soak` has it. */
	{ "fill", NULL, 0 },
	{ "oob", "bytes", 4096 },
	{ "oob", "offset", 2048 },
	{ "command", "bytes", 4096 },
	{ "command", "offset", 2048 },
	/* Only commands that need `raw` read it. */
	{ NULL, "data", 0 },
	/* A label changes nothing that the drive sees. */
	{ NULL, "as", 0 },
};

static const struct exception *exception_for(const char *step, const char *key)
{
	for (size_t i = 0; i < COUNT_OF(exceptions); i++) {
		const struct exception *row = &exceptions[i];

		if ((!row->step || strcmp(row->step, step) == 0) &&
		    (!row->key || (key && strcmp(row->key, key) == 0)))
			return row;
	}
	return NULL;
}

bool free_step_draws(const char *step, const char *key)
{
	const struct exception *exception = exception_for(step, key);

	return !exception || exception->most;
}

/* Each number of digits is as likely as any other, so small values come often. */
static uint64_t any_magnitude(struct random *random, uint64_t most)
{
	int bits = (int)random_between(random, 1, 64 - __builtin_clzll(most | 1));
	uint64_t limit = UINT64_MAX >> (64 - bits);

	return random_below(random, (limit < most ? limit : most) + 1);
}

static const struct word *any_word(struct random *random, const struct word *words)
{
	size_t count = 0;

	while (words[count].text)
		count++;
	return &words[random_below(random, count)];
}

static struct exact_text any_number(struct random *random, const char *step,
				    const struct field *field)
{
	const struct exception *exception = exception_for(step, field->name);
	uint64_t bound = exception ? exception->most : LARGEST_NUMBER;
	uint64_t most = field->max < bound ? (uint64_t)field->max : bound;
	uint64_t value = field->min + any_magnitude(random, most - field->min);
	struct exact_text out;

	snprintf(out.text, sizeof(out.text), "%" PRIu64, value - value % (field->multiple_of ?: 1));
	return out;
}

static struct exact_text any_delay(struct random *random)
{
	struct delay delay = { .fixed_ns = (int64_t)any_magnitude(random, LONGEST_DELAY_US) *
					   NS_PER_US };

	if (random_one_in(random, 3))
		delay = (struct delay){
			.of = (enum drive_time)random_between(random, 1, DRIVE_TIME_COUNT - 1),
			.percent = (int)random_between(random, 1, 150),
		};
	return delay_exact(delay);
}

/* "" for a type that steps do not use, which the reader then refuses. */
static struct exact_text any_value(struct random *random, const char *step,
				   const struct field *field)
{
	struct exact_text out = { "" };

	if (field->type == FIELD_DELAY)
		return any_delay(random);
	if ((field->type == FIELD_NUMBER || field->type == FIELD_PERCENT) &&
	    (!field->words || !random_one_in(random, 4)))
		return any_number(random, step, field);
	if (field->words)
		snprintf(out.text, sizeof(out.text), "%s", any_word(random, field->words)->text);
	return out;
}

/* "" if the command has no actions. */
static struct exact_text any_action(struct random *random, const struct form *form,
				    const char *command)
{
	const struct word *name = form->fields[0].words;
	const struct word *action;
	struct exact_text out = { "" };

	while (name->text && strcmp(name->text, command) != 0)
		name++;
	if (!name->text || !command_has_actions(name->value))
		return out;
	do
		action = any_word(random, command_action_words);
	while (action->value && !command_has_action(name->value, action->value));
	snprintf(out.text, sizeof(out.text), "%s", action->text);
	return out;
}

static bool read_step(const char *text, struct step *step)
{
	struct case_list list = { 0 };
	struct problem ignored;

	if (case_list_parse(&list, "explore", (struct bytes){ (const uint8_t *)text, strlen(text) },
			    &ignored) < 0)
		return false;
	*step = list.cases[0].steps[0];
	case_list_clear(&list);
	return true;
}

static bool names_command(const struct field *field)
{
	return field->required && field->only &&
	       (strcmp(field->name, "command") == 0 || strstr(field->name, "opcode"));
}

/* The first key, or now and then an opcode in place of a command's name. */
static size_t any_leading_key(struct random *random, const struct form *form)
{
	for (size_t i = 1; i < form->count; i++) {
		if (names_command(&form->fields[i]) && random_one_in(random, 4))
			return i;
	}
	return 0;
}

/* The keys of one try. One of them decides what the others mean, and is the same in all tries. */
struct key_choice {
	const struct step_form *kind;
	size_t leading;
	struct exact_text leading_value;
	int try;
};

/* "" leaves the key out. */
static struct exact_text value_for(struct random *random, const struct key_choice *keys,
				   size_t index)
{
	const struct field *field = &keys->kind->form.fields[index];
	bool is_leading = index == keys->leading;
	bool is_needed = field->required && (!field->only || is_leading);
	uint64_t odds = field->required ? 2 : 2 + (uint64_t)keys->try;

	if (field->words == command_action_words)
		return any_action(random, &keys->kind->form, keys->leading_value.text);
	if (!free_step_draws(keys->kind->name, field->name) ||
	    (!is_leading && names_command(field)) || !(is_needed || random_one_in(random, odds)))
		return (struct exact_text){ "" };
	return is_leading ? keys->leading_value : any_value(random, keys->kind->name, field);
}

static bool try_keys(struct random *random, const struct key_choice *keys, struct step *step)
{
	char *text = must_format("steps: [{%s: {", keys->kind->name);
	char *longer;
	bool taken;

	for (size_t i = 0; i < keys->kind->form.count; i++) {
		struct exact_text value = value_for(random, keys, i);

		if (!*value.text)
			continue;
		longer = must_format("%s%s: %s, ", text, keys->kind->form.fields[i].name,
				     value.text);
		free(text);
		text = longer;
	}
	longer = must_format("%s}}]", text);
	taken = read_step(longer, step);
	free(longer);
	free(text);
	return taken;
}

/* Commands have the most to vary, so they come more often. */
static enum step_kind any_kind(struct random *random)
{
	if (random_one_in(random, 4))
		return random_one_in(random, 3) ? STEP_COMMAND : STEP_OOB;
	return (enum step_kind)random_below(random, STEP_KIND_COUNT);
}

/* Random bits in a command that alters the drive could do what `allow` was not meant for. */
static bool make_safe(struct step *step)
{
	if (step_is_command(step) && !step_is_raw(step) &&
	    command_row(step->command.name)->alters != ALTERS_NOTHING)
		step->command.dwords = (struct command_dwords){ 0 };
	return !(permissions_needed(step) & 1U << PERMIT_RAW);
}

struct step free_step_draw(struct random *random)
{
	for (;;) {
		const struct step_form *kind = step_form_of(any_kind(random));
		struct key_choice keys = { .kind = kind,
					   .leading = any_leading_key(random, &kind->form) };
		struct step step;

		if (!free_step_draws(kind->name, NULL))
			continue;
		if (kind->form.count)
			keys.leading_value =
				any_value(random, kind->name, &kind->form.fields[keys.leading]);
		for (; keys.try < TRIES; keys.try++) {
			if (try_keys(random, &keys, &step) && make_safe(&step))
				return step;
		}
	}
}
