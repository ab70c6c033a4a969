#include "tests/plan/loading.h"

/* What stays reachable from here is no leak to the sanitizer. */
static void *volatile loaded[64];
static size_t loaded_count;

static void *kept(void *thing, const struct problem *problem)
{
	ck_assert_msg(thing, "%s", problem->text);
	ck_assert_uint_lt(loaded_count, COUNT_OF(loaded));
	loaded[loaded_count++] = thing;
	return thing;
}

const struct case_list *cases_from(const char *text)
{
	return &campaign_from(text)->list;
}

const struct campaign *campaign_from(const char *text)
{
	struct problem problem = { "" };

	return kept(campaign_parse("f.yaml", text_bytes(text), &problem), &problem);
}

const struct bench *bench_from_bytes(struct bytes content)
{
	struct problem problem = { "" };

	return kept(bench_parse("f.yaml", content, &problem), &problem);
}

const struct slot *slot_from(const char *text)
{
	return bench_from_bytes(text_bytes(text))->slots;
}

void assert_case_refused(struct refusal refusal)
{
	struct case_list list = { 0 };
	struct problem problem;

	ck_assert_int_eq(case_list_parse(&list, "f.yaml", text_bytes(refusal.text), &problem), -1);
	ck_assert_str_eq(problem.text, refusal.message);
	ck_assert_uint_eq(list.count, 0);
}

void assert_campaign_refused(struct refusal refusal)
{
	struct problem problem;

	ck_assert_ptr_null(campaign_parse("f.yaml", text_bytes(refusal.text), &problem));
	ck_assert_str_eq(problem.text, refusal.message);
}

void assert_bench_refused(struct refusal refusal)
{
	struct problem problem;

	ck_assert_ptr_null(bench_parse("f.yaml", text_bytes(refusal.text), &problem));
	ck_assert_str_eq(problem.text, refusal.message);
}

const char *names_of(const struct case_list *list)
{
	const char *names = "";

	for (size_t i = 0; i < list->count; i++)
		names = text_of("%s%s%s", names, i ? " " : "", list->cases[i].name);
	return names;
}

const char *repeated(const char *piece, int times)
{
	const char *mark = strstr(piece, "%d");
	char *text = NULL;
	size_t length;
	FILE *out = open_memstream(&text, &length);

	for (int i = 0; i < times; i++) {
		if (mark)
			fprintf(out, "%.*s%d%s", (int)(mark - piece), piece, i, mark + 2);
		else
			fputs(piece, out);
	}
	fclose(out);
	return test_keep(text);
}
