#include "tests/fuzz/scratch.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/memory.h"
#include "tests/fuzz/property.h"

/* Reports are synced as they are written, which costs nothing here. */
#define MEMORY_FOLDER "/dev/shm"

static char *root;

static void remove_root(void)
{
	remove_tree(root);
}

char *scratch_path(const char *name)
{
	if (!root) {
		root = must_format("%s/lastgasp-fuzz-XXXXXX",
				   access(MEMORY_FOLDER, W_OK) == 0 ? MEMORY_FOLDER : P_tmpdir);
		HOLDS(mkdtemp(root), "cannot create %s", root);
		atexit(remove_root);
	}
	return must_format("%s/%s", root, name);
}

char *scratch_write(const char *name, struct bytes content)
{
	char *path = scratch_path(name);
	FILE *file;

	for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/'));) {
		*slash = '\0';
		mkdir(path, 0777);
		*slash = '/';
	}
	file = fopen(path, "we");
	HOLDS(file && fwrite(content.data, 1, content.length, file) == content.length &&
		      fclose(file) == 0,
	      "cannot write %s", path);
	return path;
}

struct bytes file_content(const char *path)
{
	FILE *file = fopen(path, "re");
	struct stat status;
	uint8_t *data;
	size_t length;

	HOLDS(file && fstat(fileno(file), &status) == 0, "cannot read %s", path);
	data = must_alloc((size_t)status.st_size + 1, 1);
	length = fread(data, 1, (size_t)status.st_size, file);
	fclose(file);
	return (struct bytes){ data, length };
}
