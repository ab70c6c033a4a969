#include "tests/fuzz/yaml.h"

#include <glob.h>
#include <iconv.h>

#include "harness/util/memory.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/fuzz/scratch.h"

#define BYTE_ORDER_MARK "\ufeff"
#define EXAMPLE_START "```yaml\n"

/* Only ASCII is counted exactly. YAML 1.1 also breaks lines at NEL, LS and PS. */
static size_t most_lines(struct bytes input)
{
	size_t lines = 2;

	for (size_t i = 0; i < input.length; i++) {
		uint8_t byte = input.data[i];

		if (byte == '\0' || byte >= 0x80)
			return input.length + 2;
		lines += byte == '\n' || byte == '\r';
	}
	return lines;
}

void expect_place_cause_and_fix(const struct problem *problem, const char *path, struct bytes input)
{
	const char *rest = problem->text + strlen(path);

	expect_clean(problem->text);
	HOLDS(strncmp(problem->text, path, strlen(path)) == 0, "no path in: %s", problem->text);
	rest = expect_number(rest, ":", 1, most_lines(input));
	rest = expect_number(rest, "", 1, input.length + 1);
	HOLDS(strstr(rest, "; "), "the error has no fix: %s", problem->text);
}

struct bytes saved_on_windows(struct bytes input)
{
	static const char *const encodings[] = { "UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE" };
	struct random random = random_from(input);
	size_t left = strlen(BYTE_ORDER_MARK);
	size_t room = 8 * (input.length + left);
	char *text, *from, *saved, *to;
	iconv_t converter;

	if (memchr(input.data, '\0', input.length) || memchr(input.data, '\r', input.length) ||
	    memmem(input.data, input.length, BYTE_ORDER_MARK, left))
		return (struct bytes){ 0 };
	from = text = memcpy(must_alloc(room, 1), BYTE_ORDER_MARK, sizeof(BYTE_ORDER_MARK));
	for (size_t i = 0; i < input.length; i++) {
		if (input.data[i] == '\n')
			text[left++] = '\r';
		text[left++] = (char)input.data[i];
	}
	to = saved = must_alloc(room, 1);
	converter = iconv_open(PICK(&random, encodings), "UTF-8");
	iconv(converter, &from, &left, &to, &room);
	iconv_close(converter);
	free(text);
	if (!left)
		return (struct bytes){ (uint8_t *)saved, (size_t)(to - saved) };
	free(saved);
	return (struct bytes){ 0 };
}

static void add_if_it_has(struct corpus *seeds, struct bytes text, const char *key)
{
	for (const uint8_t *at = text.data;
	     (at = memmem(at, text.length - (size_t)(at - text.data), key, strlen(key))); at++) {
		if (at == text.data || at[-1] == '\n')
			corpus_add(seeds, text);
	}
}

static void add_examples(struct corpus *seeds, struct bytes page, const char *key)
{
	for (const char *at = (const char *)page.data; (at = strstr(at, EXAMPLE_START));) {
		const char *end = strstr(at += strlen(EXAMPLE_START), "```");

		if (end)
			add_if_it_has(seeds,
				      (struct bytes){ (const uint8_t *)at, (size_t)(end - at) },
				      key);
	}
}

static void add_from(struct corpus *seeds, const char *pattern, const char *key,
		     void (*add)(struct corpus *seeds, struct bytes content, const char *key))
{
	glob_t found;

	HOLDS(glob(pattern, 0, NULL, &found) == 0, "no %s; run this from the checkout", pattern);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct bytes content = file_content(found.gl_pathv[i]);

		add(seeds, content, key);
		free((void *)content.data);
	}
	globfree(&found);
}

void seed_from_files(struct corpus *seeds, const char *pattern, const char *key)
{
	add_from(seeds, pattern, key, add_if_it_has);
}

void seed_from_docs(struct corpus *seeds, const char *key)
{
	add_from(seeds, "docs/*.md", key, add_examples);
}
