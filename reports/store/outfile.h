/*
 * The files of a report. Each gets its name only when it is whole. The folder keeps the first
 * failure, and no file is named after that, so a writer need not check its writes.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "harness/util/problem.h"

#define RESULTS_FILE "results.json"
#define JUNIT_FILE "junit.xml"
#define PAGE_FILE "report.html"
#define OCP_FILE "ocp.jsonl"

struct folder {
	const char *path;
	bool failed;
	struct problem problem;
};

struct outfile;

/* Creates a folder inside, unless it is there. */
void folder_add(struct folder *folder, const char *name);

/* `name` is a path inside the folder. */
struct outfile *outfile_open(struct folder *folder, const char *name);

/* A file with no name, for text that must wait for the counts that come before it. */
struct outfile *outfile_open_spool(struct folder *folder);

FILE *outfile_stream(const struct outfile *output);

/* How many bytes have been written. */
int64_t outfile_size(struct outfile *output);

/* Appends a spool's bytes, from `start` up to `end`, to a stream. */
void outfile_copy_range(struct outfile *spool, int64_t start, int64_t end, FILE *to);

/* Appends the first `bytes` of another file. */
void outfile_copy_file(struct outfile *output, const char *path, int64_t bytes);

/* Gives the file its name; if `durable`, only once its bytes are on the disk. */
void outfile_commit(struct outfile *output, bool durable);

/* Frees it, and removes a file that was not committed. Accepts NULL. */
void outfile_close(struct outfile *output);
