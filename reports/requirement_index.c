#include "reports/requirement_index.h"

#include <libxml/hash.h>

#include "harness/util/must_exist.h"

/* It bounds the memory of a run whose cases all have different names. */
#define MAX_KEPT_ANSWERS 8192

struct listed_rules {
	const struct requirement *requirement;
	/* Ended by NULL. The list itself is NULL until it is first needed. */
	const struct rule_info **rules;
};

struct requirement_index {
	/* By a case's name and, for a finding, its rule and its kind. */
	xmlHashTable *answers;
	struct listed_rules *each;
	size_t count;
};

struct requirement_index *requirement_index_new(void)
{
	struct requirement_index *index = must_alloc(1, sizeof(*index));

	index->answers = must_exist(xmlHashCreate(0));
	index->each = must_alloc(requirement_total(), sizeof(*index->each));
	FOR_EACH_REQUIREMENT(requirement)
		index->each[index->count++].requirement = requirement;
	return index;
}

static void free_answer(void *answer, const xmlChar *name)
{
	(void)name;
	free(answer);
}

void requirement_index_free(struct requirement_index *index)
{
	if (!index)
		return;
	xmlHashFree(index->answers, free_answer);
	for (size_t i = 0; i < index->count; i++)
		free((void *)index->each[i].rules);
	free(index->each);
	free(index);
}

/* `rule` and `kind` are NULL for the case itself. */
static const struct requirement_places *
answer(struct requirement_index *index, const char *case_name, const char *rule, const char *kind)
{
	struct requirement_places *places =
		xmlHashLookup3(index->answers, BAD_CAST case_name, BAD_CAST rule, BAD_CAST kind);

	if (places)
		return places;
	if (xmlHashSize(index->answers) == MAX_KEPT_ANSWERS) {
		xmlHashFree(index->answers, free_answer);
		index->answers = must_exist(xmlHashCreate(0));
	}
	places = must_alloc(1, sizeof(*places) + index->count * sizeof(size_t));
	for (size_t i = 0; i < index->count; i++) {
		const struct requirement *requirement = index->each[i].requirement;

		if (rule ? requirement_owns_finding(requirement, rule, kind, case_name)
			 : requirement_has_case(requirement, case_name))
			places->each[places->count++] = i;
	}
	places = must_resize(places, 1, sizeof(*places) + places->count * sizeof(size_t));
	xmlHashAddEntry3(index->answers, BAD_CAST case_name, BAD_CAST rule, BAD_CAST kind, places);
	return places;
}

const struct requirement_places *requirement_index_of_case(struct requirement_index *index,
							   const char *case_name)
{
	return answer(index, case_name, NULL, NULL);
}

const struct requirement_places *requirement_index_of_finding(struct requirement_index *index,
							      const struct finding *finding,
							      const char *case_name)
{
	return answer(index, case_name, finding->rule->name, finding->kind);
}

static void list_rules(struct listed_rules *listed)
{
	const struct rule_info *rule;
	size_t count = 0;

	listed->rules = must_alloc(MAX_RULES + 1, sizeof(void *));
	for (size_t i = 0; (rule = rule_at(i)); i++) {
		if (requirement_has_rule(listed->requirement, rule->name, NULL))
			listed->rules[count++] = rule;
	}
}

bool requirement_index_has_rule(struct requirement_index *index, size_t place,
				const struct rule_info *rule)
{
	struct listed_rules *listed = &index->each[place];

	if (!listed->rules)
		list_rules(listed);
	for (size_t i = 0; listed->rules[i]; i++) {
		if (listed->rules[i] == rule)
			return true;
	}
	return false;
}
