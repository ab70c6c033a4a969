/*
 * The saved and persistent features that a run has changed and not put back, from the commands on
 * its timeline alone. It follows the dword of a feature, and none that has data.
 */
#pragma once

#include "harness/timeline/event_drive.h"

#define MAX_LASTING_FEATURES 48

struct lasting_feature {
	int controller;
	/* The Set Features that gives it the value which the run found. */
	uint32_t nsid;
	uint32_t cdw10;
	uint32_t cdw11;
	bool was_set;
	bool may_differ;
};

/* It starts out zeroed. */
struct lasting_features {
	size_t count;
	struct lasting_feature features[MAX_LASTING_FEATURES];
	/* The latest Get Features of such a value, unless it has completed. */
	bool is_reading;
	int reading_controller;
	struct submit_event reading;
};

void lasting_features_take_submit(struct lasting_features *lasting, int controller,
				  const struct submit_event *submit);
void lasting_features_take_request(struct lasting_features *lasting, int controller,
				   const struct oob_request_event *request);
void lasting_features_take_completion(struct lasting_features *lasting, int controller,
				      const struct complete_event *completion);
