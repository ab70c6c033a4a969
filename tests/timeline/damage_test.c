#include <fcntl.h>
#include <unistd.h>

#include "harness/timeline/checksum.h"
#include "harness/timeline/file.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define AT(kind, ns, ...)                                               \
	{                                                               \
		kind, .when = { ns, ns }, .watched_ns = ns, __VA_ARGS__ \
	}
#define BEGIN(ns, number) AT(EVENT_CASE_BEGIN, ns, .case_begin = { "a", .ordinal = (number) })
#define END(ns, outcome) AT(EVENT_CASE_END, ns, .case_end = { outcome })
#define RESUME(ns) AT(EVENT_RESUME, ns, .resume = { 0 })

static const struct event opening = { EVENT_RUN, .run = { .format = TIMELINE_FORMAT } };
static const struct event small[] = {
	BEGIN(1, 0),
	AT(EVENT_CSTS, 2, .csts = { 9 }),
	AT(EVENT_CSTS, 2, .csts = { 9 }),
	RESUME(3),
	BEGIN(4, 0),
	END(5, CASE_RAN),
	AT(EVENT_RUN_END, 6, .run_end = { RUN_FINISHED }),
};

/* Each event has a writer of its own, so the checksum has to go on as after a resume. */
static const char *timeline_of(const struct event *events, size_t count)
{
	const char *path = test_path("t.jsonl");
	size_t length = 0;

	for (size_t i = 0; i <= count; i++) {
		struct problem problem;
		struct timeline_writer *writer =
			timeline_writer_open(path, (int64_t)length, &problem);

		timeline_writer_put(writer, i ? &events[i - 1] : &opening);
		ck_assert_int_eq(timeline_writer_close(writer, &problem), 0);
		test_read(path, &length);
	}
	return path;
}

/* The line that is reported, or 0. */
static long damaged_line(const char *path, struct problem *problem)
{
	struct timeline_reader *reader = timeline_reader_open(path, problem);
	struct event event;
	int status;

	while ((status = timeline_reader_next(reader, &event, problem)) > 0)
		;
	timeline_reader_close(reader);
	return status < 0 ? strtol(problem->text + strlen(path) + 1, NULL, 10) : 0;
}

TEST(the_checksum_is_crc32c)
{
	ck_assert_uint_eq(checksum_add(checksum_add(0, "1234", 4), "56789", 5), 0xe3069283);
}

/* Every byte gets all 255 other values, so the timeline has only a first, a middle and a last line.
 */
TEST_EACH(every_change_of_one_byte_is_reported_with_its_line, 15)
{
	const char *path = timeline_of(small, 2);
	const char *text = test_read(path, NULL);
	int file = open(path, O_WRONLY | O_CLOEXEC);
	struct problem problem;
	long line = 1;

	for (off_t at = 0; text[at]; line += text[at++] == '\n') {
		for (int flipped = _i + 1; flipped <= UINT8_MAX; flipped += 15) {
			char other = (char)(text[at] ^ flipped);

			if (pwrite(file, &other, 1, at) != 1 ||
			    damaged_line(path, &problem) != line)
				ck_abort_msg("byte %ld of line %ld as %d: %s", (long)at, line,
					     other, problem.text);
		}
		ck_assert_int_eq(pwrite(file, &text[at], 1, at), 1);
	}
	close(file);
	ck_assert_int_eq(line, 4);
	ck_assert_int_eq(damaged_line(path, &problem), 0);
}

TEST(every_removed_line_but_the_last_and_every_doubled_one_is_reported)
{
	const char *text = test_read(timeline_of(small, COUNT_OF(small)), NULL);
	struct problem problem;
	long line = 1;

	for (const char *start = text, *next; *start; start = next, line++) {
		next = strchr(start, '\n') + 1;
		ck_assert_int_eq(
			damaged_line(test_write("less",
						test_keep(must_format("%.*s%s", (int)(start - text),
								      text, next))),
				     &problem),
			*next ? line : 0);
		ck_assert_int_eq(
			damaged_line(test_write("more",
						test_keep(must_format("%.*s%s", (int)(next - text),
								      text, start))),
				     &problem),
			line + 1);
	}
}

TEST(an_end_that_is_cut_off_anywhere_is_no_damage)
{
	const char *path = timeline_of(small, COUNT_OF(small));
	const char *text = test_read(path, NULL);
	struct problem problem;

	for (off_t length = (off_t)strlen(text); length > strchr(text, '\n') - text; length--) {
		ck_assert_int_eq(truncate(path, length), 0);
		ck_assert_int_eq(damaged_line(path, &problem), 0);
	}
}

static const struct {
	struct event events[4];
	const char *cause;
} disorders[] = {
	{ { BEGIN(1, 0), END(2, CASE_RAN), RESUME(3), BEGIN(4, 0) }, "case 1, a, is repeated" },
	{ { RESUME(1), BEGIN(2, 5), END(3, CASE_RAN), BEGIN(4, 2) },
	  "case 3, a, is repeated or out of order" },
	{ { RESUME(1), BEGIN(2, 0), END(3, CASE_INTERRUPTED), BEGIN(4, 0) }, "is repeated" },
	{ { RESUME(1), BEGIN(2, 0), END(9, CASE_RAN), BEGIN(8, 1) },
	  "time runs backwards: \"when\" goes from 9 to 8 ns" },
	{ { RESUME(1), BEGIN(2, 0), END(9, CASE_RAN), AT(EVENT_CSTS, 8, .csts = { 1 }) },
	  "time runs backwards: \"watched_ns\"" },
};

TEST_EACH(disorder_is_reported_though_the_checksums_hold, COUNT_OF(disorders))
{
	struct problem problem;

	ck_assert_int_eq(damaged_line(timeline_of(disorders[_i].events, 4), &problem), 5);
	assert_contains(problem.text, disorders[_i].cause);
}
