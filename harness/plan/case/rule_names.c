#include "harness/plan/case/rule_names.h"

#include "harness/plan/case/case_read.h"
#include "harness/plan/yaml/spelling.h"
#include "harness/util/pattern.h"

struct search {
	struct pool *pool;
	struct guess guess;
	bool is_pattern;
	/* The spelling that the judge will match, or NULL. */
	const char *found;
};

static void offer(struct search *search, const char *known)
{
	const char *typed = search->guess.typed;

	if (search->is_pattern ? pattern_matches(typed, known) : strcmp(typed, known) == 0)
		search->found = typed;
	else if (!search->found && same_word(typed, known))
		search->found = known;
	guess_offer(&search->guess, known);
}

static void offer_id(const struct expect_event *expect, void *context)
{
	struct search *search = context;

	offer(search, pool_format(search->pool, "%s", expect->expected.id));
}

int rule_name_settle(struct document *document, const struct node *node,
		     const struct campaign *campaign, bool may_be_pattern, const char **name)
{
	struct search search = { .pool = &document->pool,
				 .guess = { .typed = *name, .too_many = true },
				 .is_pattern = may_be_pattern && strchr(*name, '*') };

	for (size_t i = 0; rule_name_at(i); i++)
		offer(&search, rule_name_at(i));
	campaign_each_expectation(campaign, offer_id, &search);
	if (!search.found)
		return refuse(document, node, "%s %s; %s",
			      search.is_pattern ? "no rule matches" : "unknown rule",
			      quoted(*name).text,
			      guess_advice(&search.guess, "see lastgasp list rules").text);
	*name = search.found;
	return 0;
}
