/*
 * The copies of a run's bench, campaigns and cases, in its folder. An index says which word of a
 * command each stands for, so that the same repeat command works there once the originals are gone.
 */
#pragma once

#include "harness/lab/job.h"

#define INPUTS_FOLDER "inputs"
#define INPUTS_INDEX INPUTS_FOLDER "/index.json"

/* The words of a command that can name files. */
struct input_names {
	char **operands;
	size_t operand_count;
	/* Each may be NULL. */
	const char *slot;
	const char *failed_in;
	const char *waivers;
};

/* Copies what it can, and says what it could not. A resumed run keeps the copies that it has. */
int inputs_save(const struct job *job, const struct input_names *names, struct problem *problem);

/*
 * If the working folder is a run's, and has copies for a word whose file is gone, appends their
 * paths to `words` and says so on stderr. Otherwise appends the word. The pool owns the list.
 */
struct input_words {
	char **each;
	size_t count;
};

void inputs_find(struct pool *pool, const char *word, struct input_words *words);

/* The same for a word that names one file or folder. NULL stays NULL. */
const char *inputs_find_one(struct pool *pool, const char *word);

/*
 * Copies the inputs of these runs into another folder. Those that differ from the inputs of all
 * runs before them go to inputs/run-N, which works like a run's folder.
 */
int inputs_carry(const char *const *runs, size_t count, const char *to, struct problem *problem);

/* Lets a file at `place` in the run's folder stand for the path that it has now. */
int inputs_add_own_file(const char *out, const char *place, struct problem *problem);

/* Copies a regular file. */
int inputs_copy_file(const char *from, const char *to, struct problem *problem);
