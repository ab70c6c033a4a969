/* What the commands that a step can name are on the wire. */
#pragma once

#include "harness/runner/state.h"

/* The one that is polled and addressed: that of the scratch area, or else the first. */
uint32_t namespace_of(const struct session *session);

struct command command_of(const struct session *session, const struct step *step);
struct mi_request oob_request_of(const struct session *session, const struct step *step);
