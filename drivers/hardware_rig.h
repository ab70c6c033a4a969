/* A rig made of the real back ends. */
#pragma once

#include "drivers/rig.h"
#include "drivers/wiring.h"

struct host;

/* Finds out whether the host suits the slot, and changes nothing. */
void hardware_rig_survey(struct host_survey *survey, const struct wiring *wiring);

/*
 * Locks the slot and opens every back end. It refuses a drive that is in use or has another serial
 * number, and a host that its survey finds unfit.
 * The calling thread becomes the sampling thread. `wiring` must outlive the rig.
 * Returns NULL with the cause and the remedy, having undone whatever it did.
 * A thread that the caller starts afterwards shares the sampler's processor, so start it before.
 */
struct rig *hardware_rig_open(const struct wiring *wiring, struct problem *problem);

/* What this host shows two slots to share, such as "an SMBus", so that only one may be open; or
 * NULL. */
const char *hardware_rig_shared_part(const struct wiring *a, const struct wiring *b);

/* The same three with /sys, /dev, /proc and the locks somewhere else. */
void hardware_rig_survey_on(struct host_survey *survey, const struct host *host,
			    const struct wiring *wiring);
struct rig *hardware_rig_open_on(const struct host *host, const struct wiring *wiring,
				 struct problem *problem);
const char *hardware_rig_shared_part_on(const struct host *host, const struct wiring *a,
					const struct wiring *b);
