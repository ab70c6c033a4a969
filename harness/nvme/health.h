/* Reads the SMART counters and what is new in the Persistent Event Log, onto the timeline. */
#pragma once

#include "harness/nvme/controller.h"
#include "harness/pages/identify.h"

struct health;

/* With `ocp` it reads log C0h each time. Otherwise it asks a drive with ready modes for it once. */
struct health *health_new(const struct identify *identify, bool ocp, struct clock_port *clock,
			  struct waiter *waiter, struct event_sink *sink);
void health_free(struct health *health);

/*
 * Records COUNTERS and, if the drive has the log, its new LOG_ENTRY events and LOG. Returns the
 * counters. It waits out "media not ready" for as long as the drive may legally answer so. A log
 * that is refused is asked for in whole 4 KiB pages, and one that keeps failing is left out.
 */
struct counters_event health_read(struct health *health, struct controller *controller);

/*
 * The same with the COUNTERS of each controller in a list that ends in NULL. The first one gives
 * the event log and the result.
 */
struct counters_event health_read_each(struct health *health,
				       struct controller *const *controllers);

/*
 * Follows a reading, and leaves its controller with a reporting context of the event log. The next
 * reading looks into that context before it releases it. False if none could be established.
 */
bool health_open_context(struct health *health);

/* Whether a request for the SMART log got no answer in the latest reading. */
bool health_met_silence(const struct health *health);

/* While this is set, a failed reading is not taken as a sign that a log is broken. */
void health_excuse_failures(struct health *health, bool excused);

/* Records the latest raw pages as PAGE events. */
void health_record_pages(const struct health *health);
