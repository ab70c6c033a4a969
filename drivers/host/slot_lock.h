/* One run per PCI function. The kernel drops the lock when its holder dies, however it dies. */
#pragma once

#include "drivers/host/sysfs.h"

/* Returns a descriptor that holds the lock until it is closed; or -1, naming the holder. */
int slot_lock_take(const struct host *host, const char *address, struct problem *problem);
