/* What a campaign may change or destroy on a slot. */
#pragma once

#include "harness/plan/bench/bench.h"
#include "harness/plan/case/case.h"

/*
 * Prints each kind of change, and each kind of loss with its cases. It counts every case that
 * the slot's `allow` permits, since only the real drive can show that it lacks a command.
 */
void destruction_print(const struct slot *slot, const struct case_list *list, FILE *out);
