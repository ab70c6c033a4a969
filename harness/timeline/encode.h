/* An event as the JSON object of its line. */
#pragma once

#include "harness/timeline/event.h"

struct json_object;

/* The caller puts the object. */
struct json_object *event_encode(const struct event *event);
