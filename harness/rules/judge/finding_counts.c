#include "harness/rules/judge/finding_counts.h"

#include "harness/rules/rule.h"

uint64_t finding_counts_add_finding(struct finding_counts *counts, const struct finding *finding)
{
	/* `info` is the first member of `struct rule`. A lab's ids share the place after the rules.
	 */
	size_t rule = rule_index((const struct rule *)finding->rule);

	if (rule >= MAX_RULES)
		rule = MAX_RULES - 1;
	return counts->findings[rule][finding->waiver ? 2 : finding->verdict == VERDICT_WARN]++;
}

uint64_t finding_counts_add_case(struct finding_counts *counts, const struct case_result *result)
{
	uint64_t fewest = result->verdict == VERDICT_ERROR ? counts->errors++ : UINT64_MAX;

	for (size_t i = 0; i < result->finding_count; i++) {
		uint64_t earlier = finding_counts_add_finding(counts, &result->findings[i]);

		fewest = earlier < fewest ? earlier : fewest;
	}
	return fewest;
}
