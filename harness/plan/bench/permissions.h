/* What a slot's `allow` has to hold before a step may be run on it. */
#pragma once

#include "harness/plan/bench/bench.h"
#include "harness/plan/case/step.h"

/* Bit n is set for permission n. */
unsigned permissions_needed(const struct step *step);

/* Why the slot does not permit the step, or NULL. */
const char *permissions_lacking(const struct slot *slot, const struct step *step);
