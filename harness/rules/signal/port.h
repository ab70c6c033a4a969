/* Whether Emergency Power Fail leaves the PCIe port enabled. */
#pragma once

#include "harness/rules/signal/rules.h"

enum variant {
	VARIANT_UNKNOWN,
	VARIANT_ENABLED,
	VARIANT_DISABLED,
};

/* What one controller showed in one episode. */
struct sighting {
	enum variant variant;
	int controller;
	int64_t at_ns;
};

/* `first` is the first sighting of the run, which this keeps and compares the others with. */
void judge_port(const struct scene *scene, struct sighting *first, const struct episode *episode);
