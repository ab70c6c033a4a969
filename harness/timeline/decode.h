/* An event from one line of a timeline, which may have been damaged or edited. */
#pragma once

#include "harness/timeline/event.h"
#include "harness/util/problem.h"

struct event_decoder;

struct event_decoder *event_decoder_new(void);
void event_decoder_free(struct event_decoder *decoder);

/* The event's strings and bytes last until the next call. Keys that it does not know are ignored.
 */
int event_decode(struct event_decoder *decoder, const char *line, size_t length,
		 struct event *event, struct problem *problem);
