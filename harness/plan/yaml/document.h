/* A YAML file as a tree with its aliases and merge keys resolved, and errors that point into it. */
#pragma once

#include <stdbool.h>

#include "harness/plan/yaml/pool.h"
#include "harness/util/bytes.h"

/* Both count from 1. Line 0 means the file as a whole. */
struct place {
	int line;
	int column;
};

enum node_kind {
	/* No value, ~ or null. */
	NODE_NOTHING,
	NODE_SCALAR,
	NODE_LIST,
	NODE_MAP,
};

struct node {
	enum node_kind kind;
	struct place place;
	/* The text without surplus white space, or "" for a list or a map. */
	const char *text;
	/* The text as written, or "" for a list or a map. */
	const char *raw;
	/* A map has a value for each of its keys, which are scalars that differ as words. */
	const struct node **keys;
	const struct node **values;
	size_t count;
	/* The number of nodes from here down, with aliases expanded. */
	size_t weight;
	/* The number of levels from here down, with aliases expanded. */
	int height;
	/* It, or something in it, has an anchor. */
	bool anchored;
};

/* Set `path` and `problem`, and zero the rest. Clear the pool afterwards, whatever happened. */
struct document {
	const char *path;
	struct problem *problem;
	struct pool pool;
	const struct node *root;
	/* If it is one line of a longer input, the number of that line; or else 0. */
	int line_number;
};

int document_parse(struct document *document, struct bytes content);
/* The same for the file at its path. */
int document_load(struct document *document);

/* A path that the file gives, as seen from the working folder. */
const char *document_relative(struct document *document, const char *path);

/* Sets the problem to "file:line:column: " and the text. */
void document_say(struct document *document, struct place place, const char *format, ...)
	PRINTF_LIKE(3);

/* The same as expressions worth -1. */
#define refuse_at(...) (document_say(__VA_ARGS__), -1)
#define refuse(document, node, ...) refuse_at(document, (node)->place, __VA_ARGS__)

/* NULL if `map` is NULL, is no map or has no such key. */
const struct node *node_get(const struct node *map, const char *key);

/* The value of `key` if there is one, and otherwise the map: the best place for an error. */
const struct node *node_near(const struct node *map, const char *key);

/* A value where a list is expected counts as a list of one, and nothing as an empty list. */
size_t node_length(const struct node *list);
const struct node *node_item(const struct node *list, size_t index);
