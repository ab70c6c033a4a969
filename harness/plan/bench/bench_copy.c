#include "harness/plan/bench/bench_copy.h"

#include <unistd.h>

#include "harness/plan/yaml/rewrite.h"
#include "harness/plan/yaml/spelling.h"

struct copying {
	struct document *document;
	bench_file_keeper *keep;
	void *context;
};

static bool is_one_of(const char *key, const char *const *keys)
{
	while (*keys && !same_word(key, *keys))
		keys++;
	return *keys;
}

/* A name with no slash is looked for by the system, and not beside the bench. */
static const struct node *host_path(struct document *document, const struct node *node)
{
	const char *path = document_relative(document, node->text);
	char *here = strchr(node->text, '/') && *node->text != '/' ? getcwd(NULL, 0) : NULL;

	if (!here)
		return node;
	if (*path != '/')
		path = pool_format(&document->pool, "%s/%s", here, path);
	free(here);
	return node_new_text(&document->pool, path);
}

static const struct node *program_only(struct document *document, const struct node *command)
{
	struct node *list = node_new_list(&document->pool, 2);

	if (node_length(command) > 0)
		list->values[list->count++] = host_path(document, node_item(command, 0));
	if (node_length(command) > 1)
		list->values[list->count++] = node_new_text(&document->pool, ARGUMENTS_LEFT_OUT);
	return list;
}

static const struct node *copy_value(const struct copying *copying, const char *parent,
				     const char *key, const struct node *node)
{
	static const char *const commands[] = { "on", "off", "assert", "release", NULL };
	static const char *const host_paths[] = { "i2c",    "queue",  "library",    "program",
						  "quarch", "device", "kernel_log", NULL };
	struct document *document = copying->document;
	const struct node *copy = node;

	if (node->kind == NODE_NOTHING)
		return node;
	if (is_one_of(key, commands))
		return program_only(document, node);
	if (same_word(key, "firmware_image") ||
	    (same_word(parent, "model") && same_word(key, "library")))
		return node_new_text(
			&document->pool,
			copying->keep(copying->context, document_relative(document, node->text)));
	if (is_one_of(key, host_paths))
		return host_path(document, node);
	for (size_t i = 0; node->kind == NODE_MAP && i < node->count; i++) {
		const char *inner = node->keys[i]->text;

		copy = node_with(&document->pool, copy, inner,
				 copy_value(copying, key, inner, node->values[i]));
	}
	return copy;
}

/* A slot is not safe to run without those that its cuts hit. */
static bool has_slot(const struct bench *bench, const struct node *slot)
{
	const struct node *supply = node_get(slot, "shared_supply");

	for (size_t i = 0; i < bench->slot_count; i++) {
		const char *own_supply = bench->slots[i].shared_supply;

		if (strcmp(bench->slots[i].name, node_near(slot, "name")->text) == 0 ||
		    (supply && own_supply && same_word(supply->text, own_supply)))
			return true;
	}
	return false;
}

const struct node *bench_copy(struct document *document, const struct bench *bench,
			      bench_file_keeper *keep, void *context)
{
	const struct copying copying = { document, keep, context };
	const struct node *slots = node_near(document->root, "slots");
	struct node *kept = node_new_list(&document->pool, node_length(slots));
	struct node *root = node_new_list(&document->pool, 1);

	for (size_t i = 0; i < node_length(slots); i++) {
		if (has_slot(bench, node_item(slots, i)))
			kept->values[kept->count++] =
				copy_value(&copying, "", "slots", node_item(slots, i));
	}
	/* Any other key only holds anchors, and a password may be among those. */
	root->kind = NODE_MAP;
	root->keys = pool_alloc(&document->pool, 1, sizeof(void *));
	root->keys[0] = node_new_text(&document->pool, "slots");
	root->values[root->count++] = kept;
	return root;
}
