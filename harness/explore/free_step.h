/* Any step that a case file can hold, drawn from the forms that the reader of cases uses. */
#pragma once

#include "harness/plan/case/step_forms.h"
#include "harness/util/random.h"

/*
 * Never a block, since a scenario is flat and can say the same by repeating its steps; and never a
 * command that needs `raw`. Whether the slot allows the others is for the caller to ask.
 */
struct step free_step_draw(struct random *random);

/* False for the few keys that are never drawn. A NULL key asks about the step as a whole. */
bool free_step_draws(const char *step, const char *key);
