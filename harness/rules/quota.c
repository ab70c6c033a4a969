#include "harness/rules/quota.h"

uint64_t quota_count_finding(struct quota *quota, const struct finding *finding)
{
	size_t rule = 0;

	while (rule < QUOTA_RULES - 1 && rule_at(rule) && rule_at(rule) != finding->rule)
		rule++;
	return quota->findings[rule][finding->waiver ? 2 : finding->verdict == VERDICT_WARN]++;
}

uint64_t quota_count_case(struct quota *quota, const struct case_result *result)
{
	uint64_t fewest = result->verdict == VERDICT_ERROR ? quota->errors++ : UINT64_MAX;

	for (size_t i = 0; i < result->finding_count; i++) {
		uint64_t earlier = quota_count_finding(quota, &result->findings[i]);

		fewest = earlier < fewest ? earlier : fewest;
	}
	return fewest;
}
