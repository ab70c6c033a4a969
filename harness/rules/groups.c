#include "harness/rules/rule.h"

/* In the order in which reports list the rules. */
#define GROUPS(GROUP) GROUP(shutdown_time_rules)

#define DECLARE(name) extern const struct rule_group name;
#define ADDRESS(name) &(name),

GROUPS(DECLARE)

static const struct rule_group *const groups[] = { GROUPS(ADDRESS) NULL };

const struct rule_group *rule_group_at(size_t index)
{
	return index < COUNT_OF(groups) ? groups[index] : NULL;
}
