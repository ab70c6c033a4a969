#include "tests/support/runs.h"

#include <check.h>
#include <stdio.h>
#include <string.h>

#include "harness/util/memory.h"
#include "tests/support/files.h"

static const char *unused_name(const char *stem, const char *ending)
{
	for (int number = 1;; number++) {
		const char *name = test_keep(must_format("%s-%d%s", stem, number, ending));

		if (!test_exists(test_path("%s", name)))
			return name;
	}
}

const char *virtual_bench(const char *keys)
{
	return test_write(
		unused_name("bench", ".yaml"),
		test_keep(must_format("slots:\n  - name: bay\n    virtual: {%s}\n", keys)));
}

const char *fresh_folder(void)
{
	return test_path("%s", unused_name("out", ""));
}

struct run run_in(const char *out, struct outcome outcome)
{
	const char *path = test_keep(must_format("%s/results.json", out));

	return (struct run){ outcome, out,
			     test_exists(path) ? parse_json(test_read(path, NULL)) : NULL };
}

struct run run_virtual(const char *campaign, const char *keys, int seed)
{
	const char *bench = virtual_bench(keys);
	const char *out = fresh_folder();
	char number[16];

	snprintf(number, sizeof(number), "%d", seed);
	return run_in(out,
		      lastgasp("run", campaign, "--bench", bench, "--out", out, "--seed", number));
}

static struct json_object *results_of(const struct run *run)
{
	ck_assert_msg(run->results, "no results; exit code %d: %.1000s", run->outcome.code,
		      run->outcome.err);
	return run->results;
}

const char *rule_verdict(const struct run *run, const char *rule)
{
	return json_text_at(results_of(run), "/slots/0/rules/%s/verdict", rule);
}

int64_t rule_checks(const struct run *run, const char *rule)
{
	return json_number_at(results_of(run), "/slots/0/rules/%s/checks", rule);
}

const char *case_verdicts(const struct run *run, int slot)
{
	struct json_object *cases = json_at(results_of(run), "/slots/%d/cases", slot);
	size_t length;
	char *text;
	FILE *lines = open_memstream(&text, &length);

	for (size_t i = 0; i < json_object_array_length(cases); i++)
		fprintf(lines, "%s %s\n", json_text_at(cases, "/%zu/name", i),
			json_text_at(cases, "/%zu/verdict", i));
	fclose(lines);
	return test_keep(text);
}

const char *timeline_text(const struct run *run)
{
	return test_read(test_keep(must_format("%s/%s/timeline.jsonl", run->out,
					       json_text_at(results_of(run), "/slots/0/name"))),
			 NULL);
}

int count_occurrences(const char *text, const char *part)
{
	int count = 0;

	for (size_t length = strlen(part); *text; text++)
		count += *text == *part && strncmp(text, part, length) == 0;
	return count;
}
