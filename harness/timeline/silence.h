/*
 * A drive that does not answer on the SMBus looks just like an adapter that has gone deaf. Only a
 * later answer tells them apart.
 */
#pragma once

#include "harness/timeline/event.h"

/* Whether something has gone unanswered, with no response since. */
static inline bool bus_is_silent_after(const struct event *event, bool was_silent)
{
	switch (event->kind) {
	case EVENT_OOB_SENT:
		return was_silent || !event->oob_sent.acknowledged;
	case EVENT_OOB_UNANSWERED:
		return was_silent || event->unanswered.timed_out;
	case EVENT_FRU:
		return was_silent || !event->fru.answered;
	case EVENT_OOB_RESPONSE:
		return was_silent && event->oob_response.kind == OOB_MALFORMED;
	default:
		return was_silent;
	}
}
