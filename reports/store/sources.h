/* Finds stored timelines, and reads what each says of itself. */
#pragma once

#include <sys/types.h>

#include "harness/pages/identify.h"
#include "harness/timeline/event.h"

struct source {
	char *path;
	/* The name of the folder that holds it. */
	char *folder_name;
	/* It has been through `merge`, so its fellow shards belong beside it. */
	bool merged;
	dev_t device;
	ino_t inode;
	struct event *run;
	struct event **waivers;
	size_t waiver_count;
	/* The patterns of the campaign's `require`. */
	char **required;
	size_t required_count;
	/* The id of each `expect` event. */
	char **ids;
	size_t id_count;
	/* The first controller's, or NULL if the drive never answered. */
	struct event *identity;
	struct identify drive;
	/* How much of the file has been judged. */
	int64_t judged_bytes;
	/* The CRC-64 of those bytes, in hexadecimal. */
	char digest[17];
	/* So many of `waivers`, at its end, were given after the run. */
	size_t later_waiver_count;
	/* A slot of its run whose timeline is not in the run's folder, or NULL. */
	char *missing_slot;
};

struct source_list {
	struct source *sources;
	size_t count;
};

/* Appends the timelines of a run's folder, in the order of their slots' names. */
int source_list_add(struct source_list *list, const char *run, bool merging,
		    struct problem *problem);
/* Adds a waiver that is not on the timeline. */
void source_add_later_waiver(struct source *source, const struct waiver_event *waiver);

void source_list_clear(struct source_list *list);

/* In a run's folder: all of them, or only those that `merge` has put there as shards. */
size_t count_timelines(const char *run, bool only_merged);

/* As SLOT/STEM.EXTENSION, with "-shard-K" after the stem for a merged shard. The caller frees. */
char *source_file_name(const struct source *source, const char *slot, const char *stem,
		       const char *extension);
