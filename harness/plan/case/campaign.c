/* Works out what the word after `lastgasp run` stands for. */
#include "harness/plan/case/campaign.h"

#include "harness/plan/case/campaign_read.h"
#include "harness/plan/case/case_read.h"
#include "harness/plan/case/expectation.h"
#include "harness/plan/case/selection.h"
#include "harness/plan/limits.h"
#include "harness/plan/yaml/spelling.h"
#include "harness/util/text.h"

static struct campaign *campaign_new(void)
{
	struct campaign *campaign = must_alloc(1, sizeof(*campaign));

	campaign->repeat = 1;
	campaign->seed = DEFAULT_SEED;
	return campaign;
}

static void name_after(struct campaign *campaign, const char *text, size_t length)
{
	campaign->name = must_alloc(PLAN_MAX_NAME_BYTES + 1, 1);
	text_clean(campaign->name, PLAN_MAX_NAME_BYTES + 1, text, length);
}

static bool is_case(const struct node *root)
{
	return !node_get(root, "cases") && (node_get(root, "steps") || node_get(root, "covers") ||
					    node_get(root, "matrix") || node_get(root, "about"));
}

static int read_file(struct document *document, struct campaign *campaign)
{
	const char *name;

	if (!is_case(document->root))
		return campaign_read(document, campaign);
	if (case_read(document, document->path, &campaign->list) < 0)
		return -1;
	name = campaign->list.cases[0].name;
	name_after(campaign, name, length_before_parameters(name));
	return 0;
}

static int read_named(struct document *document, const char *what, struct campaign *campaign)
{
	struct selection selection = { .document = document, .list = &campaign->list };
	int result;

	for (const struct built_in_file *file = built_in_files; file->name; file++) {
		const char *name = built_in_campaign_name(file);

		if (name && same_word(name, what))
			return document_parse_built_in(document, file)
				       ?: campaign_read(document, campaign);
	}
	if (!selects_built_in(what) && is_file(what)) {
		document->path = what;
		return document_load(document) ?: read_file(document, campaign);
	}
	name_after(campaign, what, strlen(what));
	result = selection_add(&selection, what, (struct place){ 0 });
	selection_clear(&selection);
	return result;
}

static struct campaign *finish(struct document *document, struct campaign *campaign, int result)
{
	pool_clear(&document->pool);
	if (result == 0)
		return campaign;
	campaign_free(campaign);
	return NULL;
}

struct campaign *campaign_load(const char *what, struct problem *problem)
{
	struct document document = { .path = "", .problem = problem };
	struct campaign *campaign = campaign_new();

	return finish(&document, campaign, read_named(&document, what, campaign));
}

struct campaign *campaign_parse(const char *path, struct bytes content, struct problem *problem)
{
	struct document document = { .path = path, .problem = problem };
	struct campaign *campaign = campaign_new();

	return finish(&document, campaign,
		      document_parse(&document, content) ?: read_file(&document, campaign));
}

int campaign_add_waivers(struct campaign *campaign, const char *path, struct problem *problem)
{
	struct document document = { .path = path, .problem = problem };
	int result = document_load(&document) ?: campaign_read_waivers(&document, campaign);

	pool_clear(&document.pool);
	return result;
}

struct campaign *campaign_load_waivers(const char *path, char *const *ids, size_t id_count,
				       struct problem *problem)
{
	struct campaign *campaign = campaign_new();

	campaign->expect.each = must_alloc(id_count + 1, sizeof(*campaign->expect.each));
	for (size_t i = 0; i < id_count; i++) {
		struct expectation *expected = &campaign->expect.each[campaign->expect.count++];

		/* One of a time belongs to the whole run, and needs no case. */
		expected->kind = EXPECT_MAX;
		snprintf(expected->id, sizeof(expected->id), "%s", ids[i]);
	}
	if (campaign_add_waivers(campaign, path, problem) == 0)
		return campaign;
	campaign_free(campaign);
	return NULL;
}

void campaign_free(struct campaign *campaign)
{
	if (!campaign)
		return;
	for (size_t i = 0; i < campaign->waiver_count; i++) {
		free(campaign->waivers[i].rule);
		free(campaign->waivers[i].cases);
		free(campaign->waivers[i].reason);
	}
	for (size_t i = 0; i < campaign->required_count; i++)
		free(campaign->required[i]);
	free(campaign->required);
	free(campaign->expect.each);
	free(campaign->waivers);
	case_list_clear(&campaign->list);
	free(campaign->name);
	free(campaign);
}

size_t campaign_each_expectation(const struct campaign *campaign,
				 void (*visit)(const struct expect_event *expect, void *context),
				 void *context)
{
	const struct expectation_list *shared = &campaign->expect;
	size_t count = 0;

	for (size_t i = 0; i < campaign->list.count; i++) {
		const struct test_case *test_case = &campaign->list.cases[i];
		size_t own = test_case->expect.count;

		for (size_t k = 0; k < own + shared->count; k++) {
			const struct expectation *expected =
				k < own ? &test_case->expect.each[k] : &shared->each[k - own];

			if (k >= own && !expectation_fits_case(expected, test_case))
				continue;
			if (visit)
				visit(&(struct expect_event){ test_case->name, *expected },
				      context);
			count++;
		}
	}
	for (size_t k = 0; k < shared->count; k++) {
		if (visit && expectation_is_of_time(&shared->each[k]))
			visit(&(struct expect_event){ "", shared->each[k] }, context);
		count += expectation_is_of_time(&shared->each[k]);
	}
	return count;
}
