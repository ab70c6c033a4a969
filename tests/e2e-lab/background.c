#include "tests/e2e-lab/background.h"

#include <check.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "tests/support/program.h"

#define LOOK_EVERY_US 200

pid_t start_arguments(const char *const *arguments)
{
	posix_spawn_file_actions_t actions;
	posix_spawnattr_t attributes;
	pid_t pid;

	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
	posix_spawnattr_init(&attributes);
	posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
	ck_assert_int_eq(posix_spawn(&pid, arguments[0], &actions, &attributes,
				     (char *const *)arguments, environ),
			 0);
	posix_spawnattr_destroy(&attributes);
	posix_spawn_file_actions_destroy(&actions);
	return pid;
}

int finish(pid_t pid)
{
	int status;

	ck_assert_int_eq(waitpid(pid, &status, 0), pid);
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

static bool has_ended(pid_t pid)
{
	siginfo_t info = { 0 };

	return waitid(P_PID, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) < 0 || info.si_pid;
}

/* Check's timeout bounds this wait. */
bool await_size(pid_t pid, const char *path, off_t bytes)
{
	struct stat file;

	while (stat(path, &file) < 0 || file.st_size < bytes) {
		if (has_ended(pid))
			return false;
		usleep(LOOK_EVERY_US);
	}
	return true;
}

/* In the order in which they were started, whatever their numbers. */
static char *children_of(pid_t pid)
{
	char number[16];

	snprintf(number, sizeof(number), "%d", pid);
	return (char *)run_tool("ps", "--ppid", number, "-o", "pid=", "--sort=start_time,pid").out;
}

pid_t slot_process(pid_t pid, int index)
{
	char *list = children_of(pid);
	long child = 0;

	for (int i = 0; i <= index; i++)
		child = strtol(list, &list, 10);
	ck_assert_int_gt(child, 0);
	return (pid_t)child;
}

void continue_all_but(pid_t pid, pid_t frozen)
{
	char *list = children_of(pid);

	for (long child; (child = strtol(list, &list, 10)) > 0;) {
		if (child != frozen)
			kill((pid_t)child, SIGCONT);
	}
	kill(pid, SIGCONT);
}
