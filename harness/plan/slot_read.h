/* From one item of a bench's `slots` to its slot. */
#pragma once

#include "harness/plan/bench.h"
#include "harness/plan/form.h"

/* A slot is virtual if it has the key `virtual`. */
extern const struct form real_slot_form;
extern const struct form virtual_slot_form;

/* Its strings live in the document's pool. */
int slot_read(struct document *document, const struct node *map, struct slot *slot);

/* The key of a slot that wires this line. */
const char *line_key(enum line line);
