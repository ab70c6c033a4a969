#include "harness/rules/rule.h"

const struct rule *rule_by_index(size_t index)
{
	const struct rule_group *group;

	for (size_t i = 0; (group = rule_groups[i]); i++) {
		if (index < group->rule_count)
			return &group->rules[index];
		index -= group->rule_count;
	}
	return NULL;
}

size_t rule_index(const struct rule *rule)
{
	const struct rule_group *group;
	size_t before = 0;

	for (size_t i = 0; (group = rule_groups[i]); i++) {
		size_t place = ((uintptr_t)rule - (uintptr_t)group->rules) / sizeof(*rule);

		if (place < group->rule_count)
			return before + place;
		before += group->rule_count;
	}
	return before;
}

size_t rule_total(void)
{
	static _Thread_local size_t total;

	if (!total)
		total = rule_index(NULL);
	return total;
}

const struct rule_info *rule_at(size_t index)
{
	const struct rule *rule = rule_by_index(index);

	return rule ? &rule->info : NULL;
}

const struct rule_info *rule_named(const char *name)
{
	const struct rule_info *rule;

	for (size_t i = 0; (rule = rule_at(i)); i++)
		if (strcmp(rule->name, name) == 0)
			return rule;
	return NULL;
}
