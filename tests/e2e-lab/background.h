/* The program, running in the background in a process group of its own. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

pid_t start_arguments(const char *const *arguments);
#define start_lastgasp(...) \
	start_arguments((const char *const[]){ lastgasp_path(), __VA_ARGS__, NULL })

/* Returns its exit code, or 128 plus the signal that killed it. */
int finish(pid_t pid);

/* Waits until a file has grown to this size. False if the process ended first. */
bool await_size(pid_t pid, const char *path, off_t bytes);

/* The process of its `index`th slot. */
pid_t slot_process(pid_t pid, int index);

/* Lets a stopped run and its slots go on, all but one. */
void continue_all_but(pid_t pid, pid_t frozen);
