/* The MCTP port on the kernel's sockets. It sees whole messages, and reports each as a packet. */
#pragma once

#include "drivers/host/real_clock.h"
#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

struct mctp_port *kernel_mctp_open(const struct host *host, const struct wiring *wiring,
				   const struct real_clock *clock, struct problem *problem);

/* Leaves the interface set up, since other slots may use it. Accepts NULL. */
int kernel_mctp_close(struct mctp_port *port, struct problem *problem);
