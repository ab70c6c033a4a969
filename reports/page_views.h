/* Decoded pages as `decode`, `inspect` and `shell` show them. */
#pragma once

#include <json.h>
#include <stdio.h>

#include "harness/pages/event_log.h"
#include "harness/pages/identify.h"
#include "harness/pages/smart.h"

/* A page goes into `json`; or, if that is NULL, to `out` as text. */
struct page_view {
	struct json_object *json;
	FILE *out;
};

static inline struct page_view json_or_stdout(struct json_object *json)
{
	return (struct page_view){ json, stdout };
}

void view_identify(struct page_view view, const struct identify *identify);
void view_smart(struct page_view view, const struct smart *smart);
void view_event_log(struct page_view view, const struct unsafe_shutdowns *log);

/* One named text, under `key` or on a line that starts with `label`. */
void view_text(struct page_view view, const char *key, const char *label, const char *text);

/* Prints the object and frees it. Accepts NULL. */
void view_finish(struct json_object *json);
