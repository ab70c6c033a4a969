/* What the host's own tables say about the use of a disk. */
#pragma once

#include "drivers/host/sysfs.h"

/*
 * Returns -1, naming the use and how to end it, if the disk (such as "nvme0n1") or one of its
 * partitions is mounted, is swap or lies under another block device.
 */
int disk_check_unused(const struct host *host, const char *disk, struct problem *problem);
