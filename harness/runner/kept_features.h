/* The values that features had before a case's own Set Features commands, to put them back. */
#pragma once

#include "harness/runner/session.h"
#include "harness/spec/lasting_features.h"

#define MAX_KEPT_FEATURES 16

struct feature_value {
	/* The status of Get Features. The rest counts only after a success. */
	int status;
	uint32_t result;
	int64_t read_ns;
	uint8_t data[STEP_DATA_BYTES];
};

struct kept_feature {
	int controller;
	/* The Get Features that reads its current value. */
	struct command_dwords get;
	uint32_t data_bytes;
	/* Some step sets it with the Save bit. */
	bool is_saved;
	struct feature_value current;
	struct feature_value saved;
};

struct kept_features {
	size_t count;
	struct kept_feature features[MAX_KEPT_FEATURES];
};

/* Reads what this Set Features would change, unless that is already kept. */
void kept_features_add(struct kept_features *kept, struct session *session, int controller,
		       const struct built_command *set);

/* False, with a miss of the attempt, if the drive has the feature and its value is not kept. */
bool kept_features_may_change(struct kept_features *kept, struct session *session, int controller,
			      const struct built_command *set);

/* Sets each value that differs now, and forgets them all. A refusal is an error of the case. */
void kept_features_restore(struct kept_features *kept, struct session *session);

/* Puts back what the run that is being resumed has left changed. */
void kept_features_restore_earlier(struct session *session, const struct lasting_features *lasting);
