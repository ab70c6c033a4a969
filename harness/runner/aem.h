/* The Shutdown Status event of the Management Endpoint, from its enabling to the end of the case.
 */
#pragma once

#include "harness/runner/session.h"

struct aem_receiver {
	/* An AE Sync has asked for the event, and none has surely disabled it since. */
	bool may_be_enabled;
	int64_t enabled_ns;
	/* Of the latest AEM, or -1. */
	int generation;
	bool ack_is_due;
	/* The latest AEM Ack, or 0. */
	uint64_t ack_id;
	/* When the end of a shutdown was last reported, for each controller. */
	int64_t reported_ns[RIG_MAX_FUNCTIONS];
};

void aem_enable(struct session *session);

/* Waits until a complete shutdown has been reported or is overdue. */
void aem_await_report(struct session *session);

/* The same, and then it disables the event. */
void aem_disable(struct session *session);

void aem_on_event(struct session *session, const struct event *event);

/* Acknowledges each AEM, since the endpoint sends no other until then. */
int64_t aem_poll(struct session *session);
