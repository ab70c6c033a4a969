#include "harness/explore/free_step.h"
#include "harness/plan/bench/permissions.h"
#include "tests/support/test.h"

/* A word of a key that only one command takes comes seldom. Commands themselves come sooner. */
#define DRAWS 100000
#define FEW_DRAWS 20000

static struct step *draws(size_t count)
{
	static struct step steps[DRAWS];
	struct random random = { 1 };

	for (size_t i = 0; i < count; i++)
		steps[i] = free_step_draw(&random);
	return steps;
}

static bool holds(const struct step *step, const struct field *field, const void *value)
{
	return memcmp((const uint8_t *)step + field->offset, value, field->size) == 0;
}

/* Whether some step of the kind has that value in the field; or, if not `same`, another one. */
static bool drawn(const struct step *steps, enum step_kind kind, const struct field *field,
		  const void *value, bool same)
{
	for (const struct step *step = steps; step < steps + DRAWS; step++) {
		if (step->kind == kind && field_applies(field, step) &&
		    holds(step, field, value) == same)
			return true;
	}
	return false;
}

static void assert_words_drawn(const struct step *steps, enum step_kind kind,
			       const struct field *field)
{
	for (const struct word *word = field->words; word && word->text; word++) {
		int64_t value = word->value;

		ck_assert_msg(drawn(steps, kind, field, &value, true), "%s: {%s: %s} never came",
			      step_form_of(kind)->name, field->name, word->text);
	}
}

/* These have words that only the other path, or only `await`, takes. */
static bool shares_its_words(const struct field *field)
{
	return strcmp(field->name, "command") == 0 || strcmp(field->name, "at") == 0;
}

static void assert_keys_drawn(const struct step *steps, enum step_kind kind)
{
	const struct step_form *form = step_form_of(kind);

	for (size_t i = 0; i < form->form.count; i++) {
		const struct field *field = &form->form.fields[i];

		if (!free_step_draws(form->name, field->name))
			continue;
		ck_assert_msg(drawn(steps, kind, field,
				    (const uint8_t *)&form->defaults + field->offset, false),
			      "%s: {%s} never left its default", form->name, field->name);
		if (!shares_its_words(field))
			assert_words_drawn(steps, kind, field);
	}
}

TEST(every_step_is_drawn_with_every_key_and_word)
{
	const struct step *steps = draws(DRAWS);
	bool kinds[STEP_KIND_COUNT] = { 0 };

	for (size_t i = 0; i < DRAWS; i++)
		kinds[steps[i].kind] = true;
	for (enum step_kind kind = 0; kind < STEP_KIND_COUNT; kind++) {
		ck_assert_msg(kinds[kind] == free_step_draws(step_form_of(kind)->name, NULL), "%s",
			      step_form_of(kind)->name);
		assert_keys_drawn(steps, kind);
	}
}

TEST(every_named_command_is_drawn_on_each_of_its_paths)
{
	const struct step *steps = draws(FEW_DRAWS);
	unsigned paths[COMMAND_COUNT] = { 0 };

	for (const struct step *step = steps; step < steps + FEW_DRAWS; step++) {
		if (step_is_command(step) && !step_is_raw(step))
			paths[step->command.name] |= step_command_path(step);
	}
	for (enum command_name name = 0; name < COMMAND_COUNT; name++) {
		const struct command_row *row = command_row(name);

		if (row->word)
			ck_assert_msg(paths[name] == row->paths, "%s", row->word);
	}
}

TEST(no_step_needs_raw_or_gives_a_destructive_command_bits_of_its_own)
{
	const struct step *steps = draws(FEW_DRAWS);
	const struct command_dwords none = { 0 };
	size_t destructive = 0;

	for (const struct step *step = steps; step < steps + FEW_DRAWS; step++) {
		ck_assert(!(permissions_needed(step) & 1U << PERMIT_RAW));
		if (!permissions_needed(step))
			continue;
		ck_assert_int_eq(memcmp(&step->command.dwords, &none, sizeof(none)), 0);
		destructive++;
	}
	ck_assert_uint_gt(destructive, 0);
}
