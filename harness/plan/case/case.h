/* A case with its parameters filled in. */
#pragma once

#include <stdio.h>

#include "harness/plan/case/step.h"
#include "harness/plan/yaml/pool.h"
#include "harness/timeline/event_expect.h"
#include "harness/timeline/event_run.h"
#include "harness/util/bytes.h"
#include "harness/util/problem.h"

/* Versions of the specifications, as major << 8 | minor; 0 for any. */
struct revisions {
	int nvme;
	int mi;
};

struct expectation_list {
	struct expectation *each;
	size_t count;
};

struct test_case {
	/* With its parameters, as ish/wakes-media[kind=normal]. */
	char *name;
	char *about;
	/* Rule names, with a space between them. */
	char *covers;
	/* What to give `lastgasp run` for it: its built-in name, or the path of its file. */
	char *source;
	struct step *steps;
	size_t step_count;
	enum window during_shutdown;
	/* It is skipped on a drive that reports an older one. */
	struct revisions since;
	struct expectation_list expect;
	/* Holds the `data` of its steps. */
	struct pool step_data;
};

struct case_list {
	struct test_case *cases;
	size_t count;
};

/* Appends a case for each combination of the file's matrix. */
int case_list_load(struct case_list *list, const char *path, struct problem *problem);

/* The same for what such a file holds. */
int case_list_parse(struct case_list *list, const char *path, struct bytes content,
		    struct problem *problem);

/* Appends every built-in case, in the order of their names. */
int case_list_load_built_in(struct case_list *list, struct problem *problem);

void case_list_clear(struct case_list *list);

/* Drops the cases that `keeps` is false for. */
void case_list_keep(struct case_list *list,
		    bool (*keeps)(const struct test_case *test_case, const void *context),
		    const void *context);

/* Frees what the case points to. */
void case_clear(struct test_case *test_case);

/* The same name, rules, steps and expectations. */
bool case_equal(const struct test_case *a, const struct test_case *b);

/* For two cases of one name: refuses them unless they are equal. */
int case_check_same(const struct test_case *a, const struct test_case *b, struct problem *problem);

/* Writes a case file that loads as the same case. */
int case_write(const struct test_case *test_case, FILE *out);

/* Writes only the lines that go under `steps:`. */
void case_write_steps(const struct test_case *test_case, FILE *out);
