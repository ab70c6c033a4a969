/*
 * Which requirements a case or a finding belongs to. Matching every requirement's patterns takes
 * far longer than judging a case, so the answers are kept for the later rounds.
 */
#pragma once

#include "harness/requirements/requirements.h"
#include "harness/rules/results.h"

struct requirement_index;

/* Places in the order of FOR_EACH_REQUIREMENT, rising. A list lasts until the next question. */
struct requirement_places {
	size_t count;
	size_t each[];
};

struct requirement_index *requirement_index_new(void);
void requirement_index_free(struct requirement_index *index);

/* Those for which `requirement_has_case` holds. */
const struct requirement_places *requirement_index_of_case(struct requirement_index *index,
							   const char *case_name);

/* Those for which `requirement_owns_finding` holds. */
const struct requirement_places *requirement_index_of_finding(struct requirement_index *index,
							      const struct finding *finding,
							      const char *case_name);

/* Whether the requirement at that place lists the rule, with any kind of finding. */
bool requirement_index_has_rule(struct requirement_index *index, size_t place,
				const struct rule_info *rule);
