/* A VFIO container with the groups of a slot's functions, which may share one. */
#pragma once

#include "drivers/vfio/dma.h"

struct container {
	int file;
	int group_count;
	struct {
		struct attribute name;
		int file;
	} groups[RIG_MAX_FUNCTIONS];
};

#define CONTAINER_CLOSED ((struct container){ .file = -1 })

/*
 * Returns the descriptor of the group of a function that is bound to vfio-pci, or -1. The first
 * call opens the container and maps the DMA memory. The container owns the descriptor.
 */
int container_join(struct container *container, const struct host *host, const char *address,
		   const struct dma *dma, struct problem *problem);
void container_close(struct container *container);
