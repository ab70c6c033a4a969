/* What an exploration covered and found. */
#pragma once

#include "harness/explore/explorer.h"

struct json_object;

void exploration_print(const struct exploration *exploration, FILE *out);

/* One slot's entry in explore.json. */
struct json_object *exploration_json(const struct exploration *exploration, bool names_have_slot);
