/* A rig made of the real back ends. */
#pragma once

#include "drivers/rig.h"
#include "drivers/wiring.h"

struct host;

/*
 * Locks the slot, refuses a drive that is in use or has another serial number, and opens every
 * back end. The calling thread becomes the sampling thread. `wiring` must outlive the rig.
 * Returns NULL with the cause and the remedy, having undone whatever it did.
 * A thread that the caller starts afterwards shares the sampler's processor, so start it before.
 */
struct rig *hardware_rig_open(const struct wiring *wiring, struct problem *problem);

/* The same with /sys, /dev, /proc and the locks somewhere else. */
struct rig *hardware_rig_open_on(const struct host *host, const struct wiring *wiring,
				 struct problem *problem);
