#include "drivers/host/slot_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Anyone may write to the folder, so the name could have been made to lead to another file. */
static bool is_plain_file(int file)
{
	struct stat status;

	return fstat(file, &status) == 0 && S_ISREG(status.st_mode) && status.st_nlink == 1;
}

static int claim(int file, struct path path, const char *address, struct problem *problem)
{
	if (!is_plain_file(file))
		return problem_set(problem, "the lock %s is not a plain file; remove it",
				   path.text);
	if (flock(file, LOCK_EX | LOCK_NB) < 0) {
		if (errno != EWOULDBLOCK)
			return problem_set(problem, "cannot lock %s: %s", path.text,
					   strerror(errno));
		return problem_set(problem,
				   "%s is in use by another run, process %llu; "
				   "wait for it or stop it",
				   address, sysfs_number(path));
	}
	if (ftruncate(file, 0) < 0 || dprintf(file, "%d\n", getpid()) < 0)
		return problem_set(problem, "cannot write %s: %s", path.text, strerror(errno));
	return 0;
}

int slot_lock_take(const struct host *host, const char *address, struct problem *problem)
{
	struct path path = path_of("%s/lastgasp-%s.lock", host->locks, address);

	mkdir(host->locks, 0755);
	/* The file is never removed: two runs could then each lock a file of that name. */
	int file = open(path.text, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0644);

	if (file < 0)
		return problem_set(problem, "cannot open the lock %s: %s%s", path.text,
				   strerror(errno), errno == EACCES ? "; run as root" : "");
	if (claim(file, path, address, problem) < 0)
		descriptor_close(&file);
	return file;
}
