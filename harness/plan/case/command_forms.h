/* The keys of the `oob` and `command` steps, and which commands exist on which path. */
#pragma once

#include "harness/plan/yaml/form.h"

#define BOTH_LEGACY_FLAGS 3
#define OOB_FIELD_COUNT 36
#define IN_BAND_FIELD_COUNT 27

extern const struct word moment_words[];
/* For a key whose false sets a flag. */
extern const struct word negated_words[];

extern const struct field oob_fields[OOB_FIELD_COUNT];
extern const struct field in_band_fields[IN_BAND_FIELD_COUNT];

void command_begin(const struct node *map, void *target);
int oob_finish(struct document *document, const struct node *map, void *target);
int in_band_finish(struct document *document, const struct node *map, void *target);
