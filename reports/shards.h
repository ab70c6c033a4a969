/* Sorts timelines into slots: the shards of one campaign on one drive make one. */
#pragma once

#include "reports/report.h"

/* Gives the report its slots, in the order of their names. Each says what is amiss with it. */
void shards_gather(struct report *report, const struct source_list *list);
