/* Seeded changes to an input. One that would outgrow the buffer's room is not made. */
#pragma once

#include "tests/fuzz/target.h"

#define PICK(random, array) ((array)[random_below(random, COUNT_OF(array))])

/* Puts `piece`, which may lie in the buffer, in the place of `length` bytes. */
void buffer_replace(struct buffer *buffer, size_t at, size_t length, struct bytes piece);
/* The same for a part of the buffer. */
void replace_part(struct buffer *buffer, struct bytes part, struct bytes piece);

/* With its newline. A long line is no likelier than a short one. */
struct bytes any_line(struct bytes text, struct random *random);

static inline struct bytes buffer_bytes(const struct buffer *buffer)
{
	return (struct bytes){ buffer->data, buffer->length };
}

/* Changes bits, bytes and fields, or adds and removes some. */
void mutate_bytes(struct buffer *input, struct bytes donor, struct random *random);

/* Changes, moves and borrows the words and lines of YAML or JSON, and now and then a byte. */
void mutate_text(struct buffer *input, struct bytes donor, struct random *random);

/* Drops a line, or adds one of its own or of the donor's. */
void mutate_lines(struct buffer *input, struct bytes donor, struct random *random);
