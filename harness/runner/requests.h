/* What the commands that a step can name are on the wire. */
#pragma once

#include "harness/runner/state.h"

#define CNS_NAMESPACE_STATUS 0x08

struct command command_of(const struct session *session, const struct step *step);
struct mi_request oob_request_of(const struct session *session, const struct step *step);
