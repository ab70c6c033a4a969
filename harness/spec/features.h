/* What is known of features, and those whose values are followed across resets. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define WATCHED_FEATURE_COUNT 5
#define STATUS_FEATURE_NOT_SAVEABLE 0x10d

/* Each has controller scope. */
struct watched_feature {
	uint8_t id;
	const char *title;
	/* The bits of CDW11 and of the result that hold its value. */
	uint32_t mask;
	/* The bits of CDW11 that choose among several values. Only the choice 0 is followed. */
	uint32_t selector_mask;
	/* By Base 2.1, Figure 385, which holds only if it is not saveable. */
	bool persistent;
	/* A slightly different value that does no harm, or the same if there is none. */
	uint32_t (*nearby)(uint32_t value);
};

extern const struct watched_feature watched_features[WATCHED_FEATURE_COUNT];

/* NULL if it is not one of them. */
const struct watched_feature *watched_feature(uint8_t id);

/* How much data a Get Features with these dwords returns, or 0 for none or an unknown length. */
uint32_t feature_data_bytes(uint32_t cdw10, uint32_t cdw11);

/* The bits of CDW11 that say which of a feature's values is meant. */
uint32_t feature_selector_mask(uint8_t feature);

/* Whether a Set Features with this CDW10 saves a value, or changes one that may be persistent. */
bool feature_set_lasts(uint32_t cdw10);
