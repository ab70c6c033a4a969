/* A /sys, /dev and /proc of plain files, in the test's own folder. */
#pragma once

#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

#define FAKE_ADDRESS "0000:03:00.0"
#define FAKE_SERIAL "S6XYZ0123"
#define FAKE_FUNCTION "sys/bus/pci/devices/" FAKE_ADDRESS

/* Its drive is nvme0, with one disk in two partitions. The host runs from another, nvme1. */
struct host fake_host(void);
struct wiring fake_wiring(void);

/* These make any missing folders. */
void fake_file(const char *name, const char *text);
void fake_link(const char *name, const char *target);

void fake_function(const char *address, const char *controller, const char *serial);
void fake_volume(const char *name, const char *number);
