/* What a slot's `allow` has to hold before a step may be run on it. */
#pragma once

#include "harness/plan/bench/bench.h"
#include "harness/plan/case/step.h"

/* Bit n is set for permission n. */
unsigned permissions_needed(const struct step *step);

/* Why the slot does not permit the step, or NULL. */
const char *permissions_lacking(const struct slot *slot, const struct step *step);

/* Whether the step asks to save a feature, or is a command that sets a persistent one. */
bool step_sets_lasting_feature(const struct step *step);
