/* Shutdowns with an ISH command that outlast the time which the drive reports, and no other does.
 */
#pragma once

#include "harness/rules/rule.h"

struct reported_times {
	/* Of the shutdowns of the run that met no media command with ISH. */
	int64_t slowest_plain_ns;
	uint64_t plain_count;
	/* The rest is by the kind of shutdown: of the subsystem or not, and abrupt or not. */
	struct {
		uint64_t plain_count;
		/* The latest one with ISH was too slow, and took this long; or 0. */
		int64_t slow_ns;
		int64_t slow_at_ns;
	} kinds[2][2];
};

void reported_times_add_plain(struct reported_times *times, const struct shutdown *shutdown);

/* For a shutdown that surely met such a command at SHST 01b. */
void reported_times_judge(struct reported_times *times, const struct rule_context *context,
			  const struct rule *rule, int controller, const struct shutdown *shutdown);
