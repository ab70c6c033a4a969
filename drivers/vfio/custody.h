/* Takes all of a slot's functions from the kernel, and gives them back. Every call may block. */
#pragma once

#include "drivers/vfio/container.h"
#include "drivers/vfio/function.h"
#include "drivers/wiring.h"

struct custody {
	struct host host;
	const struct wiring *wiring;
	struct function functions[RIG_MAX_FUNCTIONS];
	int count;
	struct dma dma;
	struct container container;
	struct device_alarms alarms;
	/* The devices are open now; they have been at some time. */
	bool held;
	atomic_bool ever_held;
};

/* Touches no device. Call `custody_free` whatever it returns. */
int custody_init(struct custody *custody, const struct host *host, const struct wiring *wiring,
		 struct worker *worker, struct problem *problem);
void custody_free(struct custody *custody);

/* The first function that is not on the bus or does not answer, with its stage set; or NULL. */
struct function *custody_find_missing(struct custody *custody);

/* Checks the drive, binds its functions and opens them. If it fails, none is open. */
int custody_take(struct custody *custody, struct problem *problem);

/* Closes them all, since they may share a group. They stay bound to vfio-pci. */
void custody_let_go(struct custody *custody);

/* Lets go, restores the ports above and, with `rebind`, the former drivers. */
int custody_end(struct custody *custody, bool rebind, struct problem *problem);
