/* Decoded pages as `decode` and `inspect` show them: into `json`, or as text if that is NULL. */
#pragma once

#include <json.h>

#include "harness/pages/event_log.h"
#include "harness/pages/identify.h"
#include "harness/pages/smart.h"

void view_identify(struct json_object *json, const struct identify *identify);
void view_smart(struct json_object *json, const struct smart *smart);
void view_event_log(struct json_object *json, const struct unsafe_shutdowns *log);

/* One named text, under `key` or on a line that starts with `label`. */
void view_text(struct json_object *json, const char *key, const char *label, const char *text);

/* Prints the object and frees it. Accepts NULL. */
void view_finish(struct json_object *json);
