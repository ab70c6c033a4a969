#include "harness/lab/out_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/bytes.h"
#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "reports/reports.h"

#define DEFAULT_PARENT "lastgasp-out"
#define MAX_RUNS 1000000
/* The slots of a run that was just killed may still be making their rigs safe. */
#define LOCK_TRIES 500
#define LOCK_TRY_GAP_MS 10

static char *make_numbered(void)
{
	mkdir(DEFAULT_PARENT, 0777);
	for (int number = 1;; number++) {
		char *path = must_format(DEFAULT_PARENT "/run-%d", number);

		if (mkdir(path, 0777) == 0 || errno != EEXIST || number == MAX_RUNS)
			return path;
		free(path);
	}
}

static bool holds(const char *folder, const char *name, const char *tail)
{
	char *path = must_format("%s/%s%s", folder, name, tail);
	bool found = access(path, F_OK) == 0;

	free(path);
	return found;
}

int out_folder_each_slot(const char *path, int (*visit)(const char *slot, void *context),
			 void *context)
{
	DIR *folder = opendir(path);
	const struct dirent *entry;
	int result = 0;

	while (folder && result == 0 && (entry = readdir(folder))) {
		if (entry->d_name[0] != '.' && holds(path, entry->d_name, "/timeline.jsonl"))
			result = visit(entry->d_name, context);
	}
	if (folder)
		closedir(folder);
	return result;
}

/* A slot may have either name. */
static bool holds_an_exploration(const char *path)
{
	static const char *const names[] = { EXPLORE_FILE, FINDINGS_FOLDER };

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		if (holds(path, names[i], "") && !holds(path, names[i], "/timeline.jsonl"))
			return true;
	}
	return false;
}

static int lock(struct out_folder *folder, bool patient, struct problem *problem)
{
	folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (folder->lock < 0)
		return problem_set(problem, "%s: cannot use it as a folder: %s", folder->path,
				   strerror(errno));
	/* Any other error means a file system without locks, which is no reason to refuse. */
	for (int tries = 0; flock(folder->lock, LOCK_EX | LOCK_NB) < 0 && errno == EWOULDBLOCK;) {
		if (!patient || ++tries == LOCK_TRIES)
			return problem_set(problem, "%s: another run is writing there",
					   folder->path);
		poll(NULL, 0, LOCK_TRY_GAP_MS);
	}
	return 0;
}

int out_folder_open(struct out_folder *folder, const char *path, bool resume,
		    struct problem *problem)
{
	int code;

	folder->path = path ? must_copy_text(path) : make_numbered();
	folder->lock = -1;
	code = (resume ? reports_reclaim_folder : reports_claim_folder)(folder->path, problem);
	if (!code && holds_an_exploration(folder->path)) {
		problem_say(problem,
			    "%s: it already holds an exploration's output; give another --out",
			    folder->path);
		code = EXIT_BAD_INPUT;
	} else if (!code && lock(folder, resume, problem) < 0) {
		code = EXIT_BAD_INPUT;
	}
	if (code)
		out_folder_close(folder);
	return code;
}

void out_folder_close(struct out_folder *folder)
{
	if (folder->lock >= 0)
		close(folder->lock);
	free(folder->path);
	*folder = (struct out_folder){ .lock = -1 };
}
