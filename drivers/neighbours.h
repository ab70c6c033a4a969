/*
 * The other drives on a slot's supply. Each of its cuts hits them too, so for its turn they are
 * locked and kept from the kernel's driver, and the errors of their ports are masked. They are
 * never enabled.
 */
#pragma once

#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

struct neighbours;

/* Locks them, and refuses one that is in use or has another serial number. It changes nothing. */
struct neighbours *neighbours_new(const struct host *host, const struct wiring *wiring,
				  struct problem *problem);

/* Takes those that are present and not yet taken. One that is absent is left for its own turn. */
int neighbours_take(struct neighbours *neighbours, struct problem *problem);

/* Restores their configuration space and gives them back. Accepts NULL. */
int neighbours_close(struct neighbours *neighbours, struct problem *problem);
