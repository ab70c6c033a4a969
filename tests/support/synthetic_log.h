/*
 * Persistent Event Logs made up for tests, since no real one is public. The offsets are written out
 * from NVMe Base 2.1, apart from the decoder's.
 */
#pragma once

#include "harness/util/bytes.h"
#include "harness/util/u128.h"

#define SYNTHETIC_LOG_ROOM (2U << 20)

/* The bytes of an unsafe shutdown event of revision 2, and of a filler. */
#define UNSAFE_EVENT_BYTES 45
#define FILLER_EVENT_BYTES 68

struct synthetic_log {
	uint8_t data[SYNTHETIC_LOG_ROOM];
	size_t length;
};

/* An empty log that lasts until the test ends. */
struct synthetic_log *synthetic_log_new(void);
void synthetic_log_clear(struct synthetic_log *log);

/* Each appends an event, brings the header up to date and returns the event's offset. */
size_t synthetic_log_add(struct synthetic_log *log, uint8_t type, uint8_t revision,
			 size_t vendor_bytes, struct bytes data);
size_t synthetic_log_add_unsafe(struct synthetic_log *log, uint8_t revision, u128 count,
				uint8_t cause);
/* A power-on event that differs for each `number`. */
size_t synthetic_log_add_filler(struct synthetic_log *log, uint32_t number);

static inline struct bytes synthetic_log_bytes(const struct synthetic_log *log)
{
	return (struct bytes){ log->data, log->length };
}
