/*
 * Out-of-band requests whose end is aimed at a moment. A request takes longer on the bus than some
 * shutdowns do, so all but its last packet is sent ahead.
 */
#pragma once

#include "harness/runner/state.h"

void aim_add(struct session *session, const struct mi_request *request, enum moment moment,
	     int64_t plus_ns);

/* Sends and releases what is due. Returns when it next has work. */
int64_t aims_poll(struct session *session);

/* Waits for those whose moment has come or is on its way. */
void aims_await(struct session *session, int64_t deadline_ns);

/* Lets held requests go, and forgets the others. */
void aims_drop(struct session *session);
