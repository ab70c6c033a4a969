/*
 * Tells which events of a log are new. A drive may order and drop events as it likes, so they are
 * matched by content, each known event at most once: a second copy of one is new.
 */
#pragma once

#include "harness/nvme/log_fetch.h"
#include "harness/pages/event_log.h"

struct log_observer {
	/* Called for each new event, in log order. */
	void (*found)(struct log_observer *observer, const struct logged_event *event);
	/* Called after every few microseconds of work. */
	void (*breathe)(struct log_observer *observer);
};

struct log_memory;

struct log_memory *log_memory_new(void);
void log_memory_free(struct log_memory *memory);

/*
 * Compares a fetched log with those before it, and sums up in `summary`, whose text is in
 * `problem`. The log's bytes stay where they are until the next call, though `buffer` may come
 * back with other memory in their place.
 */
void log_memory_compare(struct log_memory *memory, struct log_buffer *buffer,
			struct log_observer *observer, struct log_event *summary,
			struct problem *problem);

/* Whether there is a whole earlier reading to compare with. */
bool log_memory_has_baseline(const struct log_memory *memory);
