/* The SMBus port on any adapter: a worker, the mux, and the times of what was on the wire. */
#pragma once

#include "drivers/host/real_clock.h"
#include "drivers/smbus/adapter.h"

/* Takes over the adapter, even if it fails. */
struct smbus_port *smbus_start(struct adapter *adapter, const struct wiring *wiring,
			       const struct real_clock *clock, struct problem *problem);

/* Accepts NULL. */
int smbus_close(struct smbus_port *port, struct problem *problem);
