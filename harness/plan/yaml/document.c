#include "harness/plan/yaml/document.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>

#include "harness/plan/limits.h"
#include "harness/plan/yaml/encoding.h"
#include "harness/plan/yaml/spelling.h"
#include "harness/plan/yaml/tree.h"
#include "harness/util/text.h"

void document_say(struct document *document, struct place place, const char *format, ...)
{
	struct problem cause;
	struct problem whole;
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(cause.text, sizeof(cause.text), format, arguments);
	va_end(arguments);
	if (place.line)
		problem_say(&whole, "%s:%d:%d: %s", document->path,
			    document->line_number ?: place.line, place.column, cause.text);
	else
		problem_say(&whole, "%s%s%s", document->path, *document->path ? ": " : "",
			    cause.text);
	text_clean(document->problem->text, sizeof(whole.text), whole.text, strlen(whole.text));
}

int document_parse(struct document *document, struct bytes content)
{
	const char *text;

	if (content.length > PLAN_MAX_FILE_BYTES)
		return refuse_at(document, ((struct place){ 1, 1 }),
				 "the file is over the limit of %d MiB; split it",
				 PLAN_MAX_FILE_BYTES >> 20);
	text = encoding_decode(document, content);
	return text ? tree_build(document, text) : -1;
}

static int refuse_unreadable(struct document *document, int error)
{
	return refuse_at(document, (struct place){ 0 }, "cannot read it: %s", strerror(error));
}

int document_load(struct document *document)
{
	FILE *file = fopen(document->path, "rbe");
	uint8_t *content;
	size_t length;
	int result;

	if (!file)
		return refuse_unreadable(document, errno);
	content = must_resize(NULL, PLAN_MAX_FILE_BYTES + 1, 1);
	length = fread(content, 1, PLAN_MAX_FILE_BYTES + 1, file);
	if (ferror(file))
		result = refuse_unreadable(document, errno);
	else
		result = document_parse(document, (struct bytes){ content, length });
	free(content);
	fclose(file);
	return result;
}

const char *document_relative(struct document *document, const char *path)
{
	const char *slash = strrchr(document->path, '/');

	if (*path == '/' || !slash)
		return path;
	return pool_format(&document->pool, "%.*s/%s", (int)(slash - document->path),
			   document->path, after_word(path, "./") ?: path);
}

const struct node *node_get(const struct node *map, const char *key)
{
	for (size_t i = 0; map && map->kind == NODE_MAP && i < map->count; i++) {
		if (same_word(map->keys[i]->text, key))
			return map->values[i];
	}
	return NULL;
}

const struct node *node_near(const struct node *map, const char *key)
{
	return node_get(map, key) ?: map;
}

size_t node_length(const struct node *list)
{
	return list->kind == NODE_LIST ? list->count : list->kind != NODE_NOTHING;
}

const struct node *node_item(const struct node *list, size_t index)
{
	return list->kind == NODE_LIST ? list->values[index] : list;
}
