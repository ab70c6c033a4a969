/* Makes sure that new reports replace no earlier run's. */
#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/exit_code.h"
#include "harness/util/memory.h"
#include "reports/reports.h"
#include "reports/store/outfile.h"
#include "reports/store/sources.h"

static bool holds_a_report(const char *folder)
{
	static const char *const names[] = { RESULTS_FILE, JUNIT_FILE, PAGE_FILE, OCP_FILE };
	bool found = false;

	for (size_t i = 0; i < COUNT_OF(names) && !found; i++) {
		char *path = must_format("%s/%s", folder, names[i]);
		struct stat file;

		found = lstat(path, &file) == 0;
		free(path);
	}
	return found;
}

/* A parent that cannot be made shows when the folder itself is tried. */
static void create_parents(const char *folder)
{
	char *path = must_copy_text(folder);

	for (char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
		*slash = '\0';
		mkdir(path, 0777);
		*slash = '/';
	}
	free(path);
}

static int make_folder(const char *out, struct problem *problem)
{
	struct stat file;

	create_parents(out);
	if (mkdir(out, 0777) != 0 && errno != EEXIST) {
		int code = errno == ENOSPC || errno == EDQUOT ? EXIT_RIG_ERROR : EXIT_BAD_INPUT;

		problem_say(problem, "%s: cannot create the folder: %s", out, strerror(errno));
		return code;
	}
	if (stat(out, &file) != 0 || !S_ISDIR(file.st_mode))
		problem_say(problem, "%s: it is not a folder; give another --out", out);
	else if (access(out, W_OK | X_OK) != 0)
		problem_say(problem, "%s: cannot write there: %s; give another --out", out,
			    strerror(errno));
	else
		return 0;
	return EXIT_BAD_INPUT;
}

int reports_claim_folder(const char *out, struct problem *problem)
{
	int code = make_folder(out, problem);

	if (code != 0 || (!holds_a_report(out) && count_timelines(out, false) == 0))
		return code;
	problem_say(problem, "%s: it already holds a run's output; give another --out", out);
	return EXIT_BAD_INPUT;
}

int reports_reclaim_folder(const char *out, struct problem *problem)
{
	int code = make_folder(out, problem);

	if (code != 0)
		return code;
	if (count_timelines(out, true) > 0)
		problem_say(problem,
			    "%s: cannot resume: it holds merged shards; resume each shard in its "
			    "own folder",
			    out);
	else if (holds_a_report(out) && count_timelines(out, false) == 0)
		problem_say(
			problem,
			"%s: cannot resume: it holds reports but no timeline; give another --out",
			out);
	else
		return 0;
	return EXIT_BAD_INPUT;
}
