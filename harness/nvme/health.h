/* Reads the SMART counters and what is new in the Persistent Event Log, onto the timeline. */
#pragma once

#include "harness/nvme/controller.h"
#include "harness/pages/identify.h"

struct health;

/* With `ocp` it reads log C0h as well. */
struct health *health_new(const struct identify *identify, bool ocp, struct clock_port *clock,
			  struct waiter *waiter, struct event_sink *sink);
void health_free(struct health *health);

/*
 * Records COUNTERS and, if the drive has the log, its new LOG_ENTRY events and LOG. Returns the
 * counters. It waits out "media not ready" for as long as the drive may legally answer so.
 */
struct counters_event health_read(struct health *health, struct controller *controller);

/* Records the latest raw pages as PAGE events. */
void health_record_pages(const struct health *health);
