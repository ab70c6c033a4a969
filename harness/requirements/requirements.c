#include "harness/requirements/requirements.h"

#include <string.h>

#include "harness/util/bytes.h"
#include "harness/util/pattern.h"

/* In the order of the reports. Each table ends with an entry that has no name. */
/* clang-format off */
#define AREAS(AREA) \
	AREA(shutdown_requirements) \
	AREA(ready_requirements) \
	AREA(oob_requirements) \
	AREA(ish_requirements) \
	AREA(smart_requirements) \
	AREA(pel_requirements) \
	AREA(feature_requirements) \
	AREA(pls_requirements) \
	AREA(fq_requirements) \
	AREA(epf_requirements) \
	AREA(data_requirements) \
	AREA(operation_requirements) \
	AREA(ocp_requirements)
/* clang-format on */

#define DECLARE(name) extern const struct requirement name[];
#define ADDRESS(name) name,

AREAS(DECLARE)

static const struct requirement *const areas[] = { AREAS(ADDRESS) };

const struct requirement *requirement_after(const struct requirement *previous)
{
	if (!previous)
		return areas[0];
	if (previous[1].name)
		return previous + 1;
	for (size_t i = 0; i + 1 < COUNT_OF(areas); i++) {
		const struct requirement *last = areas[i];

		while (last[1].name)
			last++;
		if (last == previous)
			return areas[i + 1];
	}
	return NULL;
}

size_t requirement_total(void)
{
	size_t total = 0;

	FOR_EACH_REQUIREMENT(requirement)
		total++;
	return total;
}

bool name_list_next(const char **list, struct listed_name *name)
{
	size_t length;

	if (!*list)
		return false;
	*list += strspn(*list, " ");
	length = strcspn(*list, " ");
	*(char *)mempcpy(name->text, *list,
			 length < sizeof(name->text) ? length : sizeof(name->text) - 1) = '\0';
	*list += length;
	return length > 0;
}

bool requirement_has_case(const struct requirement *requirement, const char *case_name)
{
	struct listed_name pattern;

	for (const char *list = requirement->cases; name_list_next(&list, &pattern);) {
		if (pattern_matches_case(pattern.text, case_name))
			return true;
	}
	return false;
}

bool requirement_has_rule(const struct requirement *requirement, const char *rule, const char *kind)
{
	size_t length = strlen(rule);

	/* A forged timeline may give an expectation an empty ID. */
	if (!length)
		return false;
	for (const char *at = requirement->rules; at && (at = strstr(at, rule)); at += length) {
		const char *rest = at + length;
		size_t rest_length = strcspn(rest, " ");

		if (at != requirement->rules && at[-1] != ' ')
			continue;
		if (!rest_length || (*rest == '/' && !kind))
			return true;
		if (*rest == '/' && strlen(kind) == rest_length - 1 &&
		    strncmp(rest + 1, kind, rest_length - 1) == 0)
			return true;
	}
	return false;
}

bool requirement_owns_finding(const struct requirement *requirement, const char *rule,
			      const char *kind, const char *case_name)
{
	if (!requirement_has_rule(requirement, rule, kind))
		return false;
	if (requirement_has_case(requirement, case_name))
		return true;
	FOR_EACH_REQUIREMENT(other) {
		if (requirement_has_rule(other, rule, kind) &&
		    requirement_has_case(other, case_name))
			return false;
	}
	return true;
}
