/* Which slots of a bench may not run at the same time. */
#pragma once

#include <stdio.h>

#include "harness/plan/bench/bench.h"

struct turns;

/* It asks the host once, since what sysfs shows changes as drives are taken and cut. */
struct turns *turns_new(const struct bench *bench);
void turns_free(struct turns *turns);

/* For two slots, by their places in the bench. */
bool turns_exclude(const struct turns *turns, size_t a, size_t b);

/* Whether any slot has to wait for another. */
bool turns_are_taken(const struct turns *turns);

/* Says, for each slot that has to wait, for which and why. */
void turns_print(const struct turns *turns, FILE *out);
