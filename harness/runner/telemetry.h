/* Saves the two telemetry logs after the first finding of each kind. */
#pragma once

#include "harness/runner/session.h"

#define TELEMETRY_MAX_READINGS 64

struct telemetry_state {
	/* A rule, and a hash of one of its ways to fail, for each that has been met. */
	struct {
		const struct rule_info *rule;
		uint64_t kind;
	} met[TELEMETRY_MAX_READINGS];
	size_t met_count;
	/* The drive left a request for the log unanswered. */
	bool given_up;
};

/* Whether the case has a finding of a new kind. It remembers those. */
bool telemetry_is_due(struct session *session, const struct case_result *result);

/*
 * From the known state, and back to it. Records each log that the drive gives as a PAGE event.
 * Its commands stay off the timeline, so that no rule judges them.
 */
void telemetry_save(struct session *session);
