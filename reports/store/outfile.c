#include "reports/store/outfile.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio_ext.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "harness/util/must_exist.h"
#include "harness/util/span.h"

#define COPY_BYTES 32768
#define DIRECT_BYTES (1 << 20)
/* The kernel spends more on each small write than on its bytes. */
#define BUFFER_BYTES (128 << 10)

struct outfile {
	struct folder *folder;
	/* For a spool, the folder's own path. */
	char *path;
	/* NULL for a spool, and once the file is committed. */
	char *temporary_path;
	int fd;
	FILE *stream;
	char *buffer;
	int64_t size;
};

static void fail(struct folder *folder, const char *verb, const char *path)
{
	if (!folder->failed)
		problem_say(&folder->problem, "%s: cannot %s: %s", path, verb, strerror(errno));
	folder->failed = true;
}

void folder_add(struct folder *folder, const char *name)
{
	char *path = must_format("%s/%s", folder->path, name);

	if (mkdir(path, 0777) != 0 && errno != EEXIST)
		fail(folder, "create the folder", path);
	free(path);
}

/* A plain FILE would forget the cause of a failure by the time it is closed. */
static ssize_t write_bytes(void *cookie, const char *bytes, size_t length)
{
	struct outfile *output = cookie;

	for (size_t done = 0; done < length && !output->folder->failed;) {
		ssize_t step = write(output->fd, bytes + done, length - done);

		if (step >= 0)
			done += (size_t)step;
		else if (errno != EINTR)
			fail(output->folder, "write", output->path);
	}
	output->size += (int64_t)length;
	return (ssize_t)length;
}

static struct outfile *outfile_new(struct folder *folder, char *path)
{
	struct outfile *output = must_alloc(1, sizeof(*output));

	output->folder = folder;
	output->path = path;
	output->stream = must_exist(
		fopencookie(output, "w", (cookie_io_functions_t){ .write = write_bytes }));
	output->buffer = must_resize(NULL, BUFFER_BYTES, 1);
	setvbuf(output->stream, output->buffer, _IOFBF, BUFFER_BYTES);
	return output;
}

struct outfile *outfile_open(struct folder *folder, const char *name)
{
	struct outfile *output = outfile_new(folder, must_format("%s/%s", folder->path, name));

	output->temporary_path = must_format("%s.partial", output->path);
	output->fd = open(output->temporary_path,
			  O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
	if (output->fd < 0)
		fail(folder, "write", output->path);
	return output;
}

/* It lies beside the reports, because /tmp is often memory. */
struct outfile *outfile_open_spool(struct folder *folder)
{
	struct outfile *output = outfile_new(folder, must_copy_text(folder->path));
	char *pattern = must_format("%s/.spool-XXXXXX", folder->path);

	output->fd = mkostemp(pattern, O_CLOEXEC);
	if (output->fd < 0)
		fail(folder, "write", output->path);
	else
		unlink(pattern);
	free(pattern);
	return output;
}

FILE *outfile_stream(const struct outfile *output)
{
	return output->stream;
}

int64_t outfile_size(struct outfile *output)
{
	return output->size + (int64_t)__fpending(output->stream);
}

static int copy_bytes(int fd, int64_t start, int64_t end, FILE *to)
{
	char bytes[COPY_BYTES];

	while (start < end) {
		ssize_t got = pread(fd, bytes, (size_t)min_i64(end - start, COPY_BYTES), start);

		if (got == 0)
			errno = ENODATA;
		if (got <= 0)
			return -1;
		fwrite(bytes, 1, (size_t)got, to);
		start += got;
	}
	return 0;
}

void outfile_copy_range(struct outfile *spool, int64_t start, int64_t end, FILE *to)
{
	fflush(spool->stream);
	if (!spool->folder->failed && copy_bytes(spool->fd, start, end, to) != 0)
		fail(spool->folder, "read a temporary file", spool->path);
}

static bool write_mapped(int to, int from, int64_t start)
{
	void *piece = mmap(NULL, DIRECT_BYTES, PROT_READ, MAP_SHARED | MAP_POPULATE, from, start);
	bool written =
		piece != MAP_FAILED && pwrite(to, piece, DIRECT_BYTES, start) == DIRECT_BYTES;

	if (piece != MAP_FAILED)
		munmap(piece, DIRECT_BYTES);
	return written;
}

/*
 * A timeline may have gigabytes, so it goes from its cached pages straight to the disk. Returns how
 * far that got. The ordinary way does the rest, and finds what is wrong.
 */
static int64_t copy_directly(struct outfile *output, int fd, int64_t bytes)
{
	int flags = fcntl(output->fd, F_GETFL);

	if (outfile_size(output) || flags < 0 || fcntl(output->fd, F_SETFL, flags | O_DIRECT) != 0)
		return 0;
	while (output->size + DIRECT_BYTES <= bytes && write_mapped(output->fd, fd, output->size))
		output->size += DIRECT_BYTES;
	if (fcntl(output->fd, F_SETFL, flags) != 0 || lseek(output->fd, output->size, SEEK_SET) < 0)
		fail(output->folder, "write", output->path);
	return output->size;
}

void outfile_copy_file(struct outfile *output, const char *path, int64_t bytes)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);

	if (fd < 0 || copy_bytes(fd, copy_directly(output, fd, bytes), bytes, output->stream) != 0)
		fail(output->folder, "copy", path);
	if (fd >= 0)
		close(fd);
}

void outfile_commit(struct outfile *output, bool durable)
{
	int fd = output->fd;

	fflush(output->stream);
	if (!output->folder->failed && durable && fdatasync(fd) != 0)
		fail(output->folder, "write", output->path);
	if (output->folder->failed)
		return;

	/* A network file system may report a full disk only on closing. */
	output->fd = -1;
	if (close(fd) != 0 || rename(output->temporary_path, output->path) != 0) {
		fail(output->folder, "write", output->path);
		return;
	}
	free(output->temporary_path);
	output->temporary_path = NULL;
}

void outfile_close(struct outfile *output)
{
	if (!output)
		return;
	fclose(output->stream);
	free(output->buffer);
	if (output->fd >= 0)
		close(output->fd);
	if (output->temporary_path)
		unlink(output->temporary_path);
	free(output->temporary_path);
	free(output->path);
	free(output);
}
