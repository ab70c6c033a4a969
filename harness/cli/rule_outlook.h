/* Which rules would apply to a drive, were it on a bench with every line and bus wired. */
#pragma once

#include <json.h>
#include <stdint.h>

#include "harness/pages/identify.h"

/* Shows them in `json`, or as text if that is NULL. `cap` is 0 if it is not known. */
void view_rule_outlook(struct json_object *json, struct bytes identify_page,
		       const struct identify *identify, uint64_t cap);
