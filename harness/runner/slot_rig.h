/* Opening whichever rig a slot names. */
#pragma once

#include "drivers/rig.h"
#include "harness/plan/bench.h"

/* `slot` must outlive the rig. Returns NULL with the cause. */
struct rig *slot_rig_open(const struct slot *slot, uint64_t seed, struct problem *problem);
