#include "harness/shell/typed_case.h"

#include <errno.h>

#include "harness/plan/case/step_forms.h"
#include "harness/plan/case/step_read.h"
#include "harness/plan/limits.h"
#include "harness/plan/yaml/rewrite.h"
#include "harness/plan/yaml/spelling.h"
#include "harness/util/memory.h"
#include "harness/util/must_exist.h"

/* With no name, a case is called after its file. */
#define HEADING "about: " TYPED_CASE_ABOUT "\nsteps:\n"

struct parsed_line {
	struct parsed_line *earlier;
	struct test_case steps;
};

struct saved_file {
	struct saved_file *earlier;
	const char *path;
};

struct typed_case {
	const char *path;
	/* NULL until there is a step, and once it could not be written. */
	FILE *file;
	/* The whole case file. */
	FILE *stream;
	char *text;
	size_t length;
	bool has_steps;
	struct parsed_line *lines;
	struct saved_file *saved;
	struct pool pool;
};

struct typed_case *typed_case_new(const char *path)
{
	struct typed_case *typed = must_alloc(1, sizeof(*typed));

	typed->path = path;
	typed->stream = must_exist(open_memstream(&typed->text, &typed->length));
	fputs(HEADING, typed->stream);
	return typed;
}

void typed_case_free(struct typed_case *typed)
{
	for (struct parsed_line *line = typed->lines; line; line = line->earlier)
		case_clear(&line->steps);
	if (typed->file)
		fclose(typed->file);
	fclose(typed->stream);
	free(typed->text);
	pool_clear(&typed->pool);
	free(typed);
}

/* A command line invites "power off", which YAML takes for one word. */
static int check_colon(struct document *document, const struct node *node)
{
	for (int kind = 0; node->kind == NODE_SCALAR && kind < STEP_KIND_COUNT; kind++) {
		const char *name = step_form_of(kind)->name;
		const char *rest = after_word(node->text, name);

		if (rest && (*rest == ' ' || *rest == ':') && rest[1])
			return refuse(document, node,
				      "a colon and a space follow a step's name; write %s: %.100s",
				      name, rest + strspn(rest, ": "));
	}
	return 0;
}

static int read_steps(struct document *document, struct bytes line, struct test_case *steps)
{
	struct node *list;

	if (line.length > PLAN_MAX_FILE_BYTES)
		return refuse_at(document, ((struct place){ 1, 1 }),
				 "the line is over the limit of %d MiB; give one step a line",
				 PLAN_MAX_FILE_BYTES >> 20);
	if (document_parse(document, line) < 0 || check_colon(document, document->root) < 0)
		return -1;
	list = node_new_list(&document->pool, 1);
	list->place = document->root->place;
	list->values[list->count++] = document->root;
	return steps_read(document, list, steps);
}

const struct test_case *typed_case_parse(struct typed_case *typed, struct bytes line,
					 int line_number, struct problem *problem)
{
	struct document document = { .path = TYPED_INPUT_NAME,
				     .problem = problem,
				     .line_number = line_number };
	struct test_case steps = { 0 };
	int result = read_steps(&document, line, &steps);
	struct parsed_line *parsed;

	pool_clear(&document.pool);
	if (result < 0) {
		case_clear(&steps);
		return NULL;
	}
	parsed = pool_alloc(&typed->pool, 1, sizeof(*parsed));
	*parsed = (struct parsed_line){ typed->lines, steps };
	typed->lines = parsed;
	return &parsed->steps;
}

int typed_case_add(struct typed_case *typed, const struct test_case *steps, struct problem *problem)
{
	size_t written = typed->has_steps ? typed->length : 0;

	case_write_steps(steps, typed->stream);
	fflush(typed->stream);
	if (typed->has_steps && !typed->file)
		return 0;
	if (!typed->has_steps)
		typed->file = fopen(typed->path, "we");
	typed->has_steps = true;
	if (typed->file && fputs(typed->text + written, typed->file) >= 0 &&
	    fflush(typed->file) == 0)
		return 0;
	problem_say(problem, "%s: cannot write it: %s; `save` can put the steps elsewhere",
		    typed->path, strerror(errno));
	if (typed->file)
		fclose(typed->file);
	typed->file = NULL;
	return -1;
}

static bool has_saved(const struct typed_case *typed, const char *path)
{
	for (const struct saved_file *file = typed->saved; file; file = file->earlier) {
		if (strcmp(file->path, path) == 0)
			return true;
	}
	return false;
}

static int write_file(struct typed_case *typed, const char *path, struct problem *problem)
{
	FILE *file = fopen(path, has_saved(typed, path) ? "we" : "wxe");
	struct saved_file *saved;
	bool written;

	if (!file && errno == EEXIST)
		return problem_set(problem, "%s exists already; give another name",
				   quoted(path).text);
	if (!file)
		return problem_set(problem, "cannot write %s: %s", quoted(path).text,
				   strerror(errno));
	saved = pool_alloc(&typed->pool, 1, sizeof(*saved));
	*saved = (struct saved_file){ typed->saved, pool_format(&typed->pool, "%s", path) };
	typed->saved = saved;
	written = fputs(typed->text, file) >= 0;
	if (fclose(file) != 0 || !written)
		return problem_set(problem, "cannot write %s: %s", quoted(path).text,
				   strerror(errno));
	return 0;
}

int typed_case_save(struct typed_case *typed, const char *path, struct problem *problem)
{
	struct bytes content = { (const uint8_t *)typed->text, typed->length };
	struct case_list check = { 0 };

	if (!typed->has_steps)
		return problem_set(problem, "no step has run yet, so there is nothing to save");
	if (case_list_parse(&check, typed->path, content, problem) < 0)
		return problem_set(problem, "`run` would refuse these steps: %s", problem->text);
	case_list_clear(&check);
	return write_file(typed, path, problem);
}
