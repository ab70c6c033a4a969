/* Using the copies that a run's folder holds. */
#include "harness/lab/inputs.h"

#include <json.h>
#include <unistd.h>

#include "harness/util/text.h"

static void append(struct pool *pool, struct input_words *words, const char *word)
{
	if ((words->count & (words->count - 1)) == 0) {
		char **more = pool_alloc(pool, 2 * words->count + 1, sizeof(*more));

		for (size_t i = 0; i < words->count; i++)
			more[i] = words->each[i];
		words->each = more;
	}
	words->each[words->count++] = pool_format(pool, "%s", word);
}

static void tell(const char *line)
{
	char *clean = text_cleaned(line);

	fprintf(stderr, "%s\n", clean);
	free(clean);
}

static void tell_of_others(struct pool *pool, const char *word, struct json_object *entry)
{
	struct json_object *others = json_object_object_get(entry, "others");

	for (size_t i = 0;
	     json_object_is_type(others, json_type_array) && i < json_object_array_length(others);
	     i++)
		tell(pool_format(
			pool, "Another of the merged runs has its own %s; for that, run this in %s",
			word, json_object_get_string(json_object_array_get_idx(others, i)) ?: ""));
}

void inputs_find(struct pool *pool, const char *word, struct input_words *words)
{
	struct json_object *index = json_object_from_file(INPUTS_INDEX);
	/* A repeat command puts ./ before a path that starts with a dash. */
	struct json_object *entry =
		json_object_object_get(index, word)
			?: json_object_object_get(index, strncmp(word, "./-", 3) ? word : word + 2);
	const char *original = json_object_get_string(json_object_object_get(entry, "original"));
	struct json_object *copies = json_object_object_get(entry, "copies");
	size_t before = words->count;

	if (original && access(original, F_OK) != 0 &&
	    json_object_is_type(copies, json_type_array)) {
		for (size_t i = 0; i < json_object_array_length(copies); i++) {
			append(pool, words,
			       json_object_get_string(json_object_array_get_idx(copies, i)) ?: "");
			tell(pool_format(pool, "%s is not here; using this folder's copy, %s", word,
					 words->each[words->count - 1]));
		}
		tell_of_others(pool, word, entry);
	}
	if (words->count == before)
		append(pool, words, word);
	json_object_put(index);
}

const char *inputs_find_one(struct pool *pool, const char *word)
{
	struct input_words words = { 0 };

	if (!word)
		return NULL;
	inputs_find(pool, word, &words);
	return words.each[0];
}
