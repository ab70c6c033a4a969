/* Single, small rtnetlink requests. The kernel answers each before the send returns. */
#pragma once

#include <linux/netlink.h>
#include <stddef.h>
#include <stdint.h>

struct netlink_message {
	struct nlmsghdr header;
	uint8_t payload[8192];
};

void netlink_begin(struct netlink_message *message, uint16_t type, const void *body, size_t bytes);
void netlink_add(struct netlink_message *message, uint16_t type, const void *value, size_t bytes);

/* Succeeds also if the thing exists already. Returns -1 with errno. */
int netlink_create(struct netlink_message *message);

/* The 32-bit attribute at a path of nested types in the answer, or 0. */
uint32_t netlink_get_number(struct netlink_message *message, size_t body_bytes,
			    const uint16_t *path, size_t depth);
