/* Seeded changes to an input. One that would outgrow the buffer's room is not made. */
#pragma once

#include "tests/fuzz/target.h"

#define PICK(random, array) ((array)[random_below(random, COUNT_OF(array))])

/* Puts `piece`, which may lie in the buffer, in the place of `length` bytes. */
void buffer_replace(struct buffer *buffer, size_t at, size_t length, struct bytes piece);

static inline struct bytes buffer_bytes(const struct buffer *buffer)
{
	return (struct bytes){ buffer->data, buffer->length };
}

/* Changes bits, bytes and fields, or adds and removes some. */
void mutate_bytes(struct buffer *input, struct bytes donor, struct random *random);

/* Changes, moves and borrows the words and lines of YAML or JSON, and now and then a byte. */
void mutate_text(struct buffer *input, struct bytes donor, struct random *random);

/* Gives some key of a JSON line another value of the same type, or moves and borrows lines. */
void mutate_events(struct buffer *input, struct bytes donor, struct random *random);
