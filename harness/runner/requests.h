/* What the commands that a step can name are on the wire. */
#pragma once

#include "harness/runner/state.h"

/* No specification limits a Format, a commit or a vendor's command. */
#define LONG_COMMAND_TIMEOUT_NS (600 * NS_PER_S)

/* The one that is polled and addressed: that of the scratch area, or else the first. */
uint32_t namespace_of(const struct session *session);

/*
 * A log or an image may take several commands. These give the one that starts `done` bytes into the
 * transfer. Its `origin` says whether more follow.
 */
struct command command_part_of(const struct session *session, const struct step *step,
			       uint32_t done);
struct mi_request oob_part_of(const struct session *session, const struct step *step,
			      uint32_t done);

/* The first command of a step that the harness has made for itself. */
struct command command_of(const struct session *session, const struct step *step);
/* The first request of a step, with no label and no further parts, as a baseline sends it. */
struct mi_request oob_request_of(const struct session *session, const struct step *step);

/* The length of the whole transfer. */
uint32_t request_total_bytes(const struct session *session, const struct step *step);
/* The most that one part of it may move. */
uint32_t request_part_bytes(const struct session *session, const struct step *step);
