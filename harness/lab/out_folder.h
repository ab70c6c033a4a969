/* The folder that a command writes to. */
#pragma once

#include <stdbool.h>

#include "harness/util/problem.h"

#define EXPLORE_FILE "explore.json"
#define FINDINGS_FOLDER "findings"

struct out_folder {
	char *path;
	/* Held for as long as this process, or any that it has forked, lives. */
	int lock;
};

/*
 * Creates the folder with its parents, and locks it. Without a path it makes a new one below
 * lastgasp-out. Unless it is to `resume`, a folder that holds an earlier run is refused.
 * Returns 0, or an exit code.
 */
int out_folder_open(struct out_folder *folder, const char *path, bool resume,
		    struct problem *problem);
void out_folder_close(struct out_folder *folder);

/* Calls `visit` with the name of each folder in it that has a timeline, until that returns -1. */
int out_folder_each_slot(const char *path, int (*visit)(const char *slot, void *context),
			 void *context);
