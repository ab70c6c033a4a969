#include "harness/timeline/file.h"

#include <errno.h>
#include <isa-l/crc64.h>
#include <stdio.h>

#include "harness/timeline/checksum.h"
#include "harness/timeline/decode.h"
#include "harness/timeline/order.h"
#include "harness/util/memory.h"

/* Room for the largest event log that the harness reads, in hexadecimal. */
#define MAX_LINE_BYTES (80U << 20)
#define FIRST_BUFFER_BYTES (MAX_LINE_BYTES >> 10)

struct timeline_reader {
	char *path;
	FILE *file;
	struct event_decoder *decoder;
	char *buffer;
	size_t capacity;
	size_t filled;
	size_t taken;
	unsigned long long line_number;
	int64_t offset;
	/* The first line decides. */
	bool has_checksums;
	uint32_t sum;
	uint64_t digest;
	struct timeline_order order;
};

struct timeline_reader *timeline_reader_open(const char *path, struct problem *problem)
{
	FILE *file = fopen(path, "re");
	struct timeline_reader *reader;

	if (!file) {
		problem_say(problem, "%s: cannot read it: %s", path, strerror(errno));
		return NULL;
	}
	reader = must_alloc(1, sizeof(*reader));
	reader->path = must_copy_text(path);
	reader->file = file;
	reader->capacity = FIRST_BUFFER_BYTES;
	reader->buffer = must_resize(NULL, reader->capacity, 1);
	reader->decoder = event_decoder_new();
	return reader;
}

/* Moves the unread bytes to the front and reads more after them. Returns 0 at the file's end. */
static int refill(struct timeline_reader *reader, struct problem *problem)
{
	size_t got;

	reader->filled -= reader->taken;
	if (reader->taken)
		memmove(reader->buffer, reader->buffer + reader->taken, reader->filled);
	reader->taken = 0;
	if (reader->filled == reader->capacity) {
		if (reader->filled >= MAX_LINE_BYTES)
			return problem_set(problem, "the line is longer than any event");
		reader->capacity *= 2;
		reader->buffer = must_resize(reader->buffer, reader->capacity, 1);
	}
	got = fread(reader->buffer + reader->filled, 1, reader->capacity - reader->filled,
		    reader->file);
	if (ferror(reader->file))
		return problem_set(problem, "cannot read it: %s", strerror(errno));
	reader->filled += got;
	return got > 0;
}

/* Returns 1 with a whole line, without its newline. */
static int read_line(struct timeline_reader *reader, char **line, size_t *length,
		     struct problem *problem)
{
	const char *newline;

	while (!(newline = memchr(reader->buffer + reader->taken, '\n',
				  reader->filled - reader->taken))) {
		int result = refill(reader, problem);

		if (result <= 0)
			return result;
	}
	*line = reader->buffer + reader->taken;
	*length = (size_t)(newline - *line);
	reader->taken += *length + 1;
	return 1;
}

/* Leaves the line as it was before it got its checksum. */
static int take_checksum(struct timeline_reader *reader, char *line, size_t *length,
			 struct problem *problem)
{
	uint32_t stored;

	if (reader->offset == 0)
		reader->has_checksums = checksum_find(line, *length, &stored);
	if (!reader->has_checksums)
		return 0;
	if (!checksum_find(line, *length, &stored))
		return problem_set(problem, "the line does not end in a checksum; it is damaged");
	*length -= CHECKSUM_END_BYTES;
	reader->sum = checksum_add(reader->sum, line, *length);
	if (reader->sum != stored)
		return problem_set(problem,
				   "the checksum is wrong; this line was changed or added, "
				   "or a line before it was removed");
	line[(*length)++] = '}';
	return 0;
}

/* A crash leaves the start of a line, and never a whole line with another byte for its newline. */
static int check_rest(const struct timeline_reader *reader, struct problem *problem)
{
	size_t length = reader->filled - reader->taken;
	uint32_t ignored;

	if (reader->offset == 0)
		return problem_set(problem, "the timeline is empty");
	if (length && checksum_find(reader->buffer + reader->taken, length - 1, &ignored))
		return problem_set(problem, "the line does not end in a newline; it is damaged");
	return 0;
}

static bool starts_with(const char *line, const char *start)
{
	return strncmp(line, start, strlen(start)) == 0;
}

/* Only the cleaning up lies between an unfinished case and the end of its run. */
static bool resume_follows(const struct timeline_reader *reader)
{
	FILE *file = fopen(reader->path, "re");
	bool found = false;
	size_t capacity = 0;
	char *line = NULL;
	ssize_t length;

	if (!file)
		return false;
	fseeko(file, reader->offset, SEEK_SET);
	while (!found && (length = getline(&line, &capacity, file)) > 0 &&
	       line[length - 1] == '\n' && !starts_with(line, "{\"event\":\"case-"))
		found = starts_with(line, "{\"event\":\"resume\"");
	free(line);
	fclose(file);
	return found;
}

static int check_first(const struct timeline_reader *reader, const struct run_event *run,
		       struct problem *problem)
{
	if (run->format < 1)
		return problem_set(problem, "there is no format %d", run->format);
	if (run->format > 1 && !reader->has_checksums)
		return problem_set(problem, "the line does not end in a checksum; it is damaged");
	return 0;
}

static int read_event(struct timeline_reader *reader, struct event *event, struct problem *problem)
{
	bool first = reader->offset == 0;
	size_t length = 0;
	char *line = reader->buffer;
	int result = read_line(reader, &line, &length, problem);
	size_t stored_bytes = length + 1;

	if (result <= 0)
		return result ?: check_rest(reader, problem);
	reader->digest = crc64_ecma_refl(reader->digest, (const uint8_t *)line, stored_bytes);
	if (take_checksum(reader, line, &length, problem) < 0 ||
	    event_decode(reader->decoder, line, length, event, problem) < 0)
		return -1;
	if (first != (event->kind == EVENT_RUN))
		return problem_set(problem, "a timeline has one \"run\" event, on its first line");
	if ((first && check_first(reader, &event->run, problem) < 0) ||
	    timeline_order_follow(&reader->order, event, problem) < 0)
		return -1;
	reader->offset += (int64_t)stored_bytes;
	if (event_ends_unfinished_case(event))
		event->case_end.resumed = resume_follows(reader);
	return 1;
}

int timeline_reader_next(struct timeline_reader *reader, struct event *event,
			 struct problem *problem)
{
	int result;

	reader->line_number++;
	result = read_event(reader, event, problem);
	if (result < 0)
		problem_say(problem, "%s:%llu: %s", reader->path, reader->line_number,
			    problem->text);
	return result;
}

int64_t timeline_reader_offset(const struct timeline_reader *reader)
{
	return reader->offset;
}

uint64_t timeline_reader_digest(const struct timeline_reader *reader)
{
	return reader->digest;
}

void timeline_reader_close(struct timeline_reader *reader)
{
	if (!reader)
		return;
	fclose(reader->file);
	event_decoder_free(reader->decoder);
	free(reader->buffer);
	free(reader->path);
	free(reader);
}
