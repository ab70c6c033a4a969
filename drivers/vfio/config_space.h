/* A function's configuration space, through a file that holds it at some offset. */
#pragma once

#include <linux/pci_regs.h>
#include <stdint.h>
#include <sys/types.h>

#include "drivers/host/sysfs.h"

struct config_space {
	int file;
	off_t base;
};

/* The real registers, from sysfs; VFIO's view hides some. `file` is -1 if it has gone. */
struct config_space config_open(const struct host *host, const char *address);

/* 1, 2 or 4 bytes. A failed read gives all ones. */
uint32_t config_read(struct config_space space, unsigned offset, size_t bytes);
int config_write(struct config_space space, unsigned offset, size_t bytes, uint32_t value);

/* Whether the function is there, and no longer asks for requests to be retried. */
bool config_answers(struct config_space space);

/* The offset of a capability or an extended one, or 0. */
unsigned config_find(struct config_space space, unsigned id);
unsigned config_find_extended(struct config_space space, unsigned id);
