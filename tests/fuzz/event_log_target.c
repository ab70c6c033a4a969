/* The Persistent Event Log, and the memory that tells which of its events are new. */
#include "harness/nvme/log_memory.h"
#include "harness/util/memory.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/fuzz/recording.h"
#include "tests/support/synthetic_log.h"

#define TOTAL_LENGTH_AT 8
#define MOST_PADDING_BYTES 3

static struct synthetic_log rebuilt;

/* Returns whether the events add up. */
static bool events_tile_the_log(struct bytes log)
{
	struct event_log_cursor cursor;
	struct hardware_error error;
	struct logged_event event;
	struct problem problem;
	int step = event_log_open(&cursor, log, &problem) < 0 ? -1 : 1;
	size_t end = cursor.offset;
	uint32_t count = 0;

	while (step > 0 && (step = event_log_next(&cursor, &event, &problem)) > 0) {
		HOLDS(event.offset == end && event.whole.data == log.data + end,
		      "an event starts at %u, not at %zu", event.offset, end);
		end += event.whole.length;
		count++;
		HOLDS(end <= cursor.header.bytes && lies_within(event.whole, log) &&
			      lies_within(event.data, event.whole),
		      "the event at %u is out of bounds", event.offset);
		HOLDS(!hardware_error_decode(&event, &error) ||
			      lies_within(error.information, event.data),
		      "the information at %u is out of bounds", event.offset);
	}
	if (step < 0)
		expect_offset_and_cause(&problem, "byte ", log);
	else
		HOLDS(count == cursor.header.events &&
			      cursor.header.bytes - end <= MOST_PADDING_BYTES,
		      "%u events that end at %zu are not what the header says", count, end);
	return step == 0;
}

static void expect_cut_log_refused(struct bytes log, size_t length)
{
	struct bytes cut = { exact_copy((struct bytes){ log.data, length }), length };

	HOLDS(!events_tile_the_log(cut), "it is accepted when cut to %zu bytes", length);
	free((void *)cut.data);
}

static void expect_shutdowns(struct bytes log, const struct unsafe_shutdowns *expected)
{
	struct unsafe_shutdowns found;
	struct problem problem;

	HOLDS(event_log_unsafe_shutdowns(log, &found, &problem) == 0, "%s", problem.text);
	HOLDS(found.count == expected->count, "%zu events, not %zu", found.count, expected->count);
	for (size_t i = 0; i < found.count; i++)
		HOLDS(found.events[i].count == expected->events[i].count &&
			      found.events[i].has_cause == expected->events[i].has_cause &&
			      found.events[i].out_of_band == expected->events[i].out_of_band,
		      "unsafe shutdown %zu has changed", i);
	free(found.events);
}

static void expect_round_trip(const struct unsafe_shutdowns *found)
{
	synthetic_log_clear(&rebuilt);
	for (size_t i = 0; i < found->count; i++)
		synthetic_log_add_unsafe(&rebuilt, found->events[i].has_cause ? 2 : 1,
					 found->events[i].count, found->events[i].out_of_band);
	expect_shutdowns(synthetic_log_bytes(&rebuilt), found);
}

struct new_events {
	struct log_observer observer;
	uint32_t count;
};

static void count_new(struct log_observer *observer, const struct logged_event *event)
{
	(void)event;
	((struct new_events *)observer)->count++;
}

static void breathe(struct log_observer *observer)
{
	(void)observer;
}

static uint32_t new_events_in(struct log_memory *memory, struct bytes log)
{
	struct new_events seen = { { count_new, breathe }, 0 };
	struct log_buffer buffer = { 0 };
	struct log_event summary;
	struct problem problem;

	log_buffer_reserve(&buffer, log.length + 1);
	memcpy(buffer.data, log.data, log.length);
	buffer.length = log.length;
	log_memory_compare(memory, &buffer, &seen.observer, &summary, &problem);
	free(buffer.data);
	return seen.count;
}

static void expect_each_event_new_once(struct bytes log, bool whole, uint32_t events)
{
	struct log_memory *memory = log_memory_new();
	uint32_t first;

	synthetic_log_clear(&rebuilt);
	new_events_in(memory, synthetic_log_bytes(&rebuilt));
	first = new_events_in(memory, log);
	HOLDS(!whole || first == events, "%u of %u events are new after an empty log", first,
	      events);
	HOLDS(new_events_in(memory, log) == 0, "a second reading has new events");
	log_memory_free(memory);
}

static bool check(struct bytes log)
{
	struct random random = random_from(log);
	bool whole = events_tile_the_log(log);
	struct unsafe_shutdowns found;
	struct problem problem;
	bool accepted = event_log_unsafe_shutdowns(log, &found, &problem) == 0;

	expect_each_event_new_once(log, whole, found.header.events);
	if (accepted) {
		HOLDS(whole, "a log whose events do not add up is accepted");
		expect_shutdowns((struct bytes){ log.data, found.header.bytes }, &found);
		expect_cut_log_refused(log, found.header.bytes - 1);
		expect_cut_log_refused(log, random_below(&random, found.header.bytes));
		expect_round_trip(&found);
	} else {
		expect_offset_and_cause(&problem, "byte ", log);
	}
	free(found.events);
	return accepted;
}

static void take_log(struct corpus *seeds, const struct event *event)
{
	if (event->kind == EVENT_PAGE && event->page.kind == PAGE_EVENT_LOG)
		corpus_add(seeds, event->page.bytes);
}

static void seed(struct corpus *seeds)
{
	recorded_events(seeds, take_log);
	synthetic_log_clear(&rebuilt);
	for (uint8_t i = 0; i < 4; i++) {
		corpus_add(seeds, synthetic_log_bytes(&rebuilt));
		synthetic_log_add_unsafe(&rebuilt, 1 + i % 2, (u128)i << 63, i / 2);
		synthetic_log_add(&rebuilt, 0x05, 1, i, text_bytes("other error"));
	}
}

/* Most of the header means nothing, and a wrong total length hides all that follows it. */
static void mutate(struct buffer *input, struct bytes donor, struct random *random)
{
	size_t skip = input->length > EVENT_LOG_HEADER_BYTES && !random_one_in(random, 4)
			      ? EVENT_LOG_HEADER_BYTES
			      : 0;
	struct buffer rest = { input->data + skip, input->length - skip, input->room - skip };

	mutate_bytes(&rest, donor, random);
	input->length = skip + rest.length;
	if (skip && !random_one_in(random, 4))
		put_le64(input->data + TOTAL_LENGTH_AT, input->length);
}

const struct target event_log_target = { "event-log", check, seed, mutate, 20000 };
