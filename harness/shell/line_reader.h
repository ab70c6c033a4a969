/* Lines from the standard input: with editing, history and completion on a terminal. */
#pragma once

#include <stdio.h>

#include "harness/util/bytes.h"

enum line_status {
	LINE_PENDING,
	LINE_READ,
	/* Ctrl-C. */
	LINE_DISCARDED,
	LINE_INPUT_ENDED,
};

struct line_waiter {
	/* Waits a moment at most. LINE_READ says that the input can be read without blocking. */
	enum line_status (*wait)(struct line_waiter *waiter);
};

struct line_reader;

/* The prompt shows `name`. It goes to `out` if that is a terminal, and else to standard error. */
struct line_reader *line_reader_new(FILE *out, const char *name, struct line_waiter *waiter);
void line_reader_free(struct line_reader *reader);

/* Never LINE_PENDING. The line lasts until the next call. One over the limit of a file is cut just
 * beyond it. */
enum line_status line_reader_next(struct line_reader *reader, struct bytes *line);

/* Prints whole lines. From within the waiter, they go above the line that is being edited. */
void line_reader_print(struct line_reader *reader, FILE *out, const char *text);
