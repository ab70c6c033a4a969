/* Copying a run's input files. Each keeps its name, which may name a case, in a numbered folder. */
#include "harness/lab/inputs.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/plan/bench/bench_copy.h"
#include "harness/plan/case/case_read.h"
#include "harness/plan/case/selection.h"
#include "harness/plan/yaml/rewrite.h"
#include "harness/plan/yaml/spelling.h"
#include "reports/json_build.h"

struct saving {
	const char *out;
	struct pool pool;
	struct json_object *index;
	/* From the path of each file that was copied as it is, to its place. */
	struct json_object *places;
	int folders;
	int result;
	struct problem *problem;
};

static void note_failure(struct saving *saving, const char *cause)
{
	if (saving->result == 0)
		saving->result = problem_set(saving->problem, "%s", cause);
}

/* A place is a path inside the folder of inputs. */
static const char *path_of(struct saving *saving, const char *place)
{
	return pool_format(&saving->pool, "%s/" INPUTS_FOLDER "/%s", saving->out, place);
}

static const char *new_place(struct saving *saving, const char *path)
{
	const char *folder = pool_format(&saving->pool, "%d", ++saving->folders);
	const char *slash = strrchr(path, '/');

	mkdir(path_of(saving, ""), 0777);
	mkdir(path_of(saving, folder), 0777);
	return pool_format(&saving->pool, "%s/%s", folder, slash ? slash + 1 : path);
}

static void add_copy(struct saving *saving, const char *word, const char *original,
		     const char *copy)
{
	struct json_object *entry = json_object_object_get(saving->index, word);
	struct json_object *copies;

	if (!entry) {
		entry = new_object();
		json_object_object_add(saving->index, word, entry);
		put_text(entry, "original", original);
		put_array(entry, "copies");
	}
	copies = json_object_object_get(entry, "copies");
	for (size_t i = 0; i < json_object_array_length(copies); i++) {
		if (strcmp(json_object_get_string(json_object_array_get_idx(copies, i)), copy) == 0)
			return;
	}
	put_text(copies, NULL, copy);
}

static void add_to_index(struct saving *saving, const char *word, const char *original,
			 const char *place)
{
	add_copy(saving, word, original, pool_format(&saving->pool, INPUTS_FOLDER "/%s", place));
}

static const char *keep_file(struct saving *saving, const char *path)
{
	const char *place = json_object_get_string(json_object_object_get(saving->places, path));
	struct problem why;

	if (place)
		return place;
	place = new_place(saving, path);
	json_object_object_add(saving->places, path, json_object_new_string(place));
	if (inputs_copy_file(path, path_of(saving, place), &why) < 0)
		note_failure(saving, why.text);
	else
		add_to_index(saving, path, path, place);
	return place;
}

static const char *keep_for_bench(void *context, const char *path)
{
	struct saving *saving = context;

	/* A library that is missing is its slot's error. */
	return is_file(path) ? pool_format(&saving->pool, "../%s", keep_file(saving, path)) : path;
}

static void keep_tree(struct saving *saving, const char *path, const struct node *root)
{
	const char *place = new_place(saving, path);
	FILE *out = fopen(path_of(saving, place), "we");
	int result = out ? node_write(root, out) : -1;

	if ((out && fclose(out) != 0) || result < 0)
		note_failure(saving, pool_format(&saving->pool, "%s: %s", path_of(saving, place),
						 strerror(errno)));
	else
		add_to_index(saving, path, path, place);
}

static bool reload(struct saving *saving, struct document *document)
{
	struct stat status;

	if (stat(document->path, &status) == 0 && !S_ISREG(status.st_mode))
		problem_say(document->problem, "%s is not a regular file", document->path);
	else if (document_load(document) == 0)
		return true;
	note_failure(saving, document->problem->text);
	return false;
}

/*
 * Copies the case files that an entry selects, and returns a list of entries for the copies, each
 * with `prefix` before it. It is NULL for an entry that selects no file.
 */
static struct node *keep_selected(struct saving *saving, struct document *document,
				  const char *entry, const char *prefix)
{
	const char *parameters = entry + length_before_parameters(entry);
	struct case_list list = { 0 };
	struct selection selection = { .document = document, .list = &list };
	struct node *entries = NULL;

	if (selects_built_in(entry))
		return NULL;
	if (selection_add(&selection, entry, (struct place){ 0 }) < 0)
		note_failure(saving, document->problem->text);
	else
		entries = node_new_list(&saving->pool, list.count);
	for (size_t i = 0; entries && i < list.count; i++) {
		const char *source = list.cases[i].source;
		/* The brackets may be a part of the file's own name. */
		bool named_so = strcmp(source + length_before_parameters(source), parameters) == 0;

		if (i && strcmp(source, list.cases[i - 1].source) == 0)
			continue;
		entries->values[entries->count++] =
			node_new_text(&saving->pool, pool_format(&saving->pool, "%s%s%s", prefix,
								 keep_file(saving, source),
								 named_so ? "" : parameters));
		if (!*prefix)
			add_to_index(saving, entry, source,
				     entries->values[entries->count - 1]->text);
	}
	selection_clear(&selection);
	case_list_clear(&list);
	return entries;
}

static void keep_campaign(struct saving *saving, struct document *document)
{
	const struct node *cases = node_get(document->root, "cases");
	const struct node **parts = pool_alloc(&saving->pool, node_length(cases), sizeof(void *));
	struct node *all;
	size_t count = 0;

	for (size_t i = 0; i < node_length(cases); i++) {
		const struct node *entry = node_item(cases, i);

		parts[i] = keep_selected(saving, document, entry->text, "../") ?: entry;
		count += node_length(parts[i]);
	}
	all = node_new_list(&saving->pool, count);
	for (size_t i = 0; i < node_length(cases); i++) {
		for (size_t k = 0; k < node_length(parts[i]); k++)
			all->values[all->count++] = node_item(parts[i], k);
	}
	keep_tree(saving, document->path, node_with(&saving->pool, document->root, "cases", all));
}

static bool names_built_in_campaign(const char *operand)
{
	for (const struct built_in_file *file = built_in_files; file->name; file++) {
		if (built_in_campaign_name(file) &&
		    same_word(built_in_campaign_name(file), operand))
			return true;
	}
	return false;
}

static void keep_operand(struct saving *saving, const char *operand)
{
	struct problem why;
	struct document document = { .path = "", .problem = &why };

	if (names_built_in_campaign(operand) || selects_built_in(operand))
		return;
	if (!is_file(operand)) {
		keep_selected(saving, &document, operand, "");
	} else if (!json_object_object_get(saving->index, operand)) {
		document.path = operand;
		if (reload(saving, &document) && node_get(document.root, "cases"))
			keep_campaign(saving, &document);
		else
			keep_file(saving, operand);
	}
	pool_clear(&document.pool);
}

static void keep_bench(struct saving *saving, const struct bench *bench)
{
	struct problem why;
	struct document document = { .path = bench->path, .problem = &why };

	if (*bench->path && reload(saving, &document))
		keep_tree(saving, bench->path,
			  bench_copy(&document, bench, keep_for_bench, saving));
	pool_clear(&document.pool);
}

static void write_object(struct saving *saving, const char *place, struct json_object *object)
{
	if (json_object_to_file_ext(path_of(saving, place), object,
				    JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_NOSLASHESCAPE) < 0)
		note_failure(saving, pool_format(&saving->pool, "%s: %s", path_of(saving, place),
						 strerror(errno)));
}

/* Of the earlier run's results, only what --failed-in took from them. */
static void keep_failed_cases(struct saving *saving, const struct input_names *names,
			      const struct case_list *list)
{
	const char *place = new_place(saving, "results.json");
	struct json_object *results = new_object();
	struct json_object *slot = put_object(put_array(results, "slots"), NULL);
	struct json_object *cases = put_array(slot, "cases");

	put_text(slot, "name", names->slot ?: "");
	add_to_index(saving, names->failed_in,
		     pool_format(&saving->pool, "%s/results.json", names->failed_in),
		     pool_format(&saving->pool, "%d", saving->folders));
	for (size_t i = 0; i < list->count; i++) {
		struct json_object *entry = put_object(cases, NULL);

		put_text(entry, "name", list->cases[i].name);
		put_text(entry, "source", list->cases[i].source);
		put_text(entry, "verdict", "fail");
		keep_operand(saving, list->cases[i].source);
	}
	write_object(saving, place, results);
	json_object_put(results);
}

int inputs_save(const struct job *job, const struct input_names *names, struct problem *problem)
{
	struct saving saving = {
		.out = job->out, .index = new_object(), .places = new_object(), .problem = problem
	};

	if (access(path_of(&saving, "index.json"), F_OK) != 0) {
		keep_bench(&saving, job->bench);
		for (size_t i = 0; i < names->operand_count; i++)
			keep_operand(&saving, names->operands[i]);
		if (names->failed_in)
			keep_failed_cases(&saving, names, &job->campaign->list);
		if (names->waivers && !json_object_object_get(saving.index, names->waivers))
			keep_file(&saving, names->waivers);
		if (saving.folders)
			write_object(&saving, "index.json", saving.index);
	}
	json_object_put(saving.index);
	json_object_put(saving.places);
	pool_clear(&saving.pool);
	return saving.result;
}

int inputs_add_own_file(const char *out, const char *place, struct problem *problem)
{
	struct saving saving = { .out = out, .problem = problem };
	const char *path = pool_format(&saving.pool, "%s/%s", out, place);

	mkdir(path_of(&saving, ""), 0777);
	saving.index = json_object_from_file(path_of(&saving, "index.json")) ?: new_object();
	add_copy(&saving, path, path, place);
	write_object(&saving, "index.json", saving.index);
	json_object_put(saving.index);
	pool_clear(&saving.pool);
	return saving.result;
}
