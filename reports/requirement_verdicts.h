/* A verdict for each requirement, from a slot's cases. */
#pragma once

#include "reports/requirement_index.h"

struct slot_report;

struct requirement_tally {
	const struct requirement *requirement;
	enum verdict verdict;
	/* Of its own cases: those in which one of its rules was checked, and those left undecided.
	 */
	uint64_t cases_checked;
	uint64_t cases_undecided;
	/* The cases, its own or not, with a finding that counts against it; and those waived. */
	uint64_t cases_broken;
	uint64_t cases_waived;
	/* Its first finding, or why it is skipped or inconclusive; or NULL. The tally owns it. */
	char *reason;
};

/* Starts zeroed. */
struct requirement_tallies {
	struct requirement_tally *each;
	size_t count;
	struct requirement_index *index;
};

void requirement_tallies_add_case(struct requirement_tallies *tallies,
				  const struct case_result *result);

/* After the slot's last case, and once its rules have their verdicts. */
void requirement_tallies_close(struct requirement_tallies *tallies, const struct slot_report *slot);

void requirement_tallies_clear(struct requirement_tallies *tallies);
