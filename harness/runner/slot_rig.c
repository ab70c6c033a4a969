#include "harness/runner/slot_rig.h"

#include "drivers/hardware_rig.h"
#include "fixtures/virtual/rig.h"

struct rig *slot_rig_open(const struct slot *slot, uint64_t seed, struct problem *problem)
{
	return slot->simulated ? virtual_rig_open(&slot->model, seed)
			       : hardware_rig_open(&slot->wiring, problem);
}
