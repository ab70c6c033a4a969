/* The PCI Express port above a function: the state of its link, and its reports of errors. */
#pragma once

#include "drivers/vfio/config_space.h"

/* Zeroed, it stands for a function with no such port. */
struct bridge {
	bool found;
	struct config_space config;
	unsigned express;
	unsigned errors;
	bool shows_link;
	uint32_t former_uncorrectable_mask;
	uint32_t former_correctable_mask;
};

/*
 * Masks the errors that every cut causes. Reported, they make the kernel reset the link, and make
 * some firmware reboot the host. Call it while the function answers.
 */
void bridge_open(struct bridge *bridge, const struct host *host, const char *address);
/* Puts the masks back. Close bridges in reverse order, since functions may share one. */
void bridge_close(struct bridge *bridge);

/* True only if the port says so. */
bool bridge_link_is_down(const struct bridge *bridge);
