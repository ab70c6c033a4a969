/* Which wires a slot's SMBus really is, whatever the bench calls it. */
#pragma once

#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

/* The kernel's adapter above every mux that the kernel owns, such as "i2c-3"; or "" if none is
 * found. */
struct attribute root_bus_of(const struct host *host, const struct management_wiring *wiring);

/* True also for two Aardvarks that may be one, since the bench gives a port and a unique ID. */
bool root_bus_is_shared(const struct host *host, const struct management_wiring *a,
			const struct management_wiring *b);
