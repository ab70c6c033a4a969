/* The kernel's MCTP network interface on an I2C bus. */
#pragma once

#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

#define MCTP_HEADER_BYTES 4
/* The only transmission unit that an endpoint accepts after a reset. */
#define MCTP_UNIT_BYTES 64

struct mctp_interface {
	int index;
	struct path folder;
};

/* Checks an interface that is up. One that is down gets the right MTU and is brought up. */
int mctp_interface_open(struct mctp_interface *interface, const struct host *host, const char *name,
			struct problem *problem);

/* Adds whichever is missing of the host's ID, and the endpoint's route and neighbour entry. */
int mctp_interface_address(const struct mctp_interface *interface,
			   const struct management_wiring *wiring, struct problem *problem);

/* How many packets the bus has acknowledged. */
uint64_t mctp_interface_packets_sent(const struct mctp_interface *interface);
