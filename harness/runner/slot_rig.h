/* Opening whichever rig a slot names. */
#pragma once

#include "drivers/rig.h"
#include "harness/plan/bench/bench.h"

/*
 * Completes the wiring of a model slot from its drive, so the timeline of a rig in virtual time
 * begins after this call. `slot` must outlive the rig. Returns NULL with the cause.
 */
struct rig *slot_rig_open(struct slot *slot, uint64_t seed, struct problem *problem);

/*
 * The same, but what is found out about a real slot's host goes into `survey`, and not to the
 * standard error. If the survey says why the rig was not opened, `problem` is left empty.
 */
struct rig *slot_rig_open_surveyed(struct slot *slot, uint64_t seed, struct host_survey *survey,
				   struct problem *problem);

/* What two slots share, by their bench or as this host shows, so that they take turns; or NULL. */
const char *slot_rig_shared_part(const struct slot *a, const struct slot *b);
