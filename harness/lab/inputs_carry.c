/* Taking the copies of inputs along, from runs' folders to that of a `judge` or a `merge`. */
#include "harness/lab/inputs.h"

#include <ctype.h>
#include <errno.h>
#include <fts.h>
#include <isa-l/crc64.h>
#include <sys/stat.h>
#include <unistd.h>

#include "reports/json_build.h"

#define CHUNK_BYTES 65536

int inputs_copy_file(const char *from, const char *to, struct problem *problem)
{
	char chunk[CHUNK_BYTES];
	struct stat status;
	bool failed;
	FILE *out;
	FILE *in;

	/* A pipe has been read already, and to open it again could wait for ever. */
	if (stat(from, &status) == 0 && !S_ISREG(status.st_mode))
		return problem_set(problem, "%s is not a regular file", from);
	in = fopen(from, "rbe");
	if (!in)
		return problem_set(problem, "%s: %s", from, strerror(errno));
	out = fopen(to, "wbe");
	for (size_t length; out && (length = fread(chunk, 1, sizeof(chunk), in));)
		fwrite(chunk, 1, length, out);
	failed = !out || ferror(in) || ferror(out);
	if ((out && fclose(out) != 0) || failed) {
		problem_say(problem, "%s: %s", to, strerror(errno));
		failed = true;
	}
	fclose(in);
	return failed ? -1 : 0;
}

/* NULL if the run has no inputs. Links are not followed, since it may have come from anywhere. */
static FTS *open_inputs(struct pool *pool, const char *run)
{
	char *roots[] = { pool_format(pool, "%s/" INPUTS_FOLDER, run), NULL };

	if (access(pool_format(pool, "%s/" INPUTS_INDEX, run), F_OK) != 0)
		return NULL;
	return fts_open(roots, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
}

/* A slot may be named like the folder of inputs, and then its files are in there too. */
static const FTSENT *next_input(FTS *walk)
{
	FTSENT *entry;

	while ((entry = fts_read(walk)) && entry->fts_level == 1 &&
	       !isdigit((unsigned char)*entry->fts_name) &&
	       strcmp(entry->fts_name, "index.json") != 0 &&
	       strncmp(entry->fts_name, "run-", strlen("run-")) != 0)
		fts_set(walk, entry, FTS_SKIP);
	return entry;
}

static uint64_t file_digest(const char *path, const char *name)
{
	uint64_t sum = crc64_ecma_refl(0, (const uint8_t *)name, strlen(name) + 1);
	FILE *in = fopen(path, "rbe");
	uint8_t chunk[CHUNK_BYTES];

	for (size_t length; in && (length = fread(chunk, 1, sizeof(chunk), in));)
		sum = crc64_ecma_refl(sum, chunk, length);
	if (in)
		fclose(in);
	return sum;
}

/* Of the names and the bytes of its files, in any order. It is 0 if there are none. */
static uint64_t inputs_digest(struct pool *pool, const char *run)
{
	FTS *walk = open_inputs(pool, run);
	uint64_t sum = 0;

	for (const FTSENT *entry; walk && (entry = next_input(walk));) {
		if (entry->fts_info == FTS_F)
			sum += file_digest(entry->fts_path, entry->fts_path + strlen(run));
	}
	if (walk)
		fts_close(walk);
	return sum;
}

static int copy_inputs(struct pool *pool, const char *from, const char *to, struct problem *problem)
{
	FTS *walk = open_inputs(pool, from);
	int result = 0;

	for (const FTSENT *entry; walk && result == 0 && (entry = next_input(walk));) {
		const char *target = pool_format(pool, "%s%s", to, entry->fts_path + strlen(from));

		if (entry->fts_info == FTS_D)
			mkdir(target, 0777);
		else if (entry->fts_info == FTS_F && access(target, F_OK) != 0)
			result = inputs_copy_file(entry->fts_path, target, problem);
	}
	if (walk)
		fts_close(walk);
	return result;
}

static struct json_object *list_of(struct json_object *entry, const char *key)
{
	struct json_object *list = json_object_object_get(entry, key);

	if (json_object_is_type(list, json_type_array))
		return list;
	json_object_object_del(entry, key);
	return put_array(entry, key);
}

/* Appends the paths of a list in an entry of the subfolder's index, as seen from outside it. */
static void add_paths(struct pool *pool, struct json_object *entry, struct json_object *inner,
		      const char *key, const char *subfolder)
{
	struct json_object *paths = json_object_object_get(inner, key);

	for (size_t i = 0;
	     json_object_is_type(paths, json_type_array) && i < json_object_array_length(paths);
	     i++)
		put_text(list_of(entry, key), NULL,
			 pool_format(pool, "%s/%s", subfolder,
				     json_object_get_string(json_object_array_get_idx(paths, i))
					     ?: ""));
}

/* A word keeps the first run's copy, and its entry says where the others are. */
static void add_entry(struct pool *pool, struct json_object *index, const char *word,
		      struct json_object *inner, const char *subfolder)
{
	struct json_object *entry = json_object_object_get(index, word);

	if (json_object_is_type(entry, json_type_object)) {
		put_text(list_of(entry, "others"), NULL, subfolder);
	} else {
		entry = new_object();
		json_object_object_add(index, word, entry);
		put_text_if_any(entry, "original",
				json_object_get_string(json_object_object_get(inner, "original")));
		add_paths(pool, entry, inner, "copies", subfolder);
	}
	add_paths(pool, entry, inner, "others", subfolder);
}

static int join_indexes(struct pool *pool, const char *to, const char *subfolder,
			struct problem *problem)
{
	const char *path = pool_format(pool, "%s/" INPUTS_INDEX, to);
	struct json_object *index = json_object_from_file(path);
	struct json_object *inner =
		json_object_from_file(pool_format(pool, "%s/%s/" INPUTS_INDEX, to, subfolder));
	int result = 0;

	if (json_object_is_type(index, json_type_object) &&
	    json_object_is_type(inner, json_type_object)) {
		json_object_object_foreach(inner, word, entry)
			add_entry(pool, index, word, entry, subfolder);
		if (json_object_to_file_ext(path, index,
					    JSON_C_TO_STRING_PRETTY |
						    JSON_C_TO_STRING_NOSLASHESCAPE) < 0)
			result = problem_set(problem, "%s: %s", path, strerror(errno));
	}
	json_object_put(inner);
	json_object_put(index);
	return result;
}

static int carry_apart(struct pool *pool, const char *from, const char *to, struct problem *problem)
{
	const char *subfolder;
	const char *path;
	int number = 1;

	do {
		subfolder = pool_format(pool, INPUTS_FOLDER "/run-%d", ++number);
		path = pool_format(pool, "%s/%s", to, subfolder);
	} while (access(path, F_OK) == 0);
	if (mkdir(path, 0777) != 0)
		return problem_set(problem, "%s: %s", path, strerror(errno));
	return copy_inputs(pool, from, path, problem) ?: join_indexes(pool, to, subfolder, problem);
}

int inputs_carry(const char *const *runs, size_t count, const char *to, struct problem *problem)
{
	struct pool pool = { 0 };
	uint64_t *carried = pool_alloc(&pool, count + 1, sizeof(*carried));
	size_t carried_count = 0;
	int result = 0;

	for (size_t i = 0; i < count && result == 0; i++) {
		uint64_t digest = inputs_digest(&pool, runs[i]);
		bool is_new = digest != 0;

		for (size_t k = 0; k < carried_count; k++)
			is_new &= carried[k] != digest;
		if (!is_new)
			continue;
		result = carried_count ? carry_apart(&pool, runs[i], to, problem)
				       : copy_inputs(&pool, runs[i], to, problem);
		carried[carried_count++] = digest;
	}
	pool_clear(&pool);
	return result;
}
