#include "harness/pages/event_log.h"
#include "harness/util/memory.h"
#include "harness/util/random.h"
#include "tests/support/files.h"
#include "tests/support/synthetic_log.h"
#include "tests/support/test.h"

/* Its events start at bytes 512, 557 and 625, and it ends at 669. */
static struct synthetic_log *three_events(void)
{
	struct synthetic_log *log = synthetic_log_new();

	synthetic_log_add_unsafe(log, 2, (u128)1 << 100, 1);
	synthetic_log_add_filler(log, 0);
	synthetic_log_add_unsafe(log, 1, 7, 0);
	return log;
}

static struct unsafe_shutdowns decode(const struct synthetic_log *log)
{
	struct unsafe_shutdowns found;
	struct problem problem;

	ck_assert_msg(event_log_unsafe_shutdowns(synthetic_log_bytes(log), &found, &problem) == 0,
		      "%s", problem.text);
	test_keep(found.events);
	return found;
}

TEST(unaligned_events_of_both_revisions_give_their_counts_and_causes)
{
	struct unsafe_shutdowns found = decode(three_events());

	ck_assert_uint_eq(found.header.events, 3);
	ck_assert_uint_eq(found.count, 2);
	ck_assert(found.events[0].count == (u128)1 << 100);
	ck_assert(found.events[0].has_cause && found.events[0].out_of_band);
	ck_assert(found.events[1].count == 7 && !found.events[1].has_cause);
	ck_assert_uint_eq(found.events[1].offset, 625);
}

TEST(vendor_bytes_other_codes_and_unknown_types_are_stepped_over)
{
	static const uint8_t unsafe[21] = { 0x08, [4] = 9, [20] = 0xfe };
	static const uint8_t link_down[4] = { 0x05 };
	struct synthetic_log *log = synthetic_log_new();
	struct unsafe_shutdowns found;

	synthetic_log_add(log, 0x77, 1, 0, (struct bytes){ unsafe, sizeof(unsafe) });
	synthetic_log_add(log, 0x05, 2, 0, (struct bytes){ link_down, sizeof(link_down) });
	synthetic_log_add(log, 0x05, 2, 13, (struct bytes){ unsafe, sizeof(unsafe) });
	found = decode(log);
	ck_assert_uint_eq(found.count, 1);
	ck_assert(found.events[0].count == 9 && !found.events[0].out_of_band);
}

TEST(the_byte_after_a_count_of_revision_1_is_no_cause)
{
	struct synthetic_log *log = three_events();

	log->data[513] = 1;
	ck_assert(!decode(log).events[0].has_cause);
}

TEST(zeros_may_fill_the_last_dword)
{
	struct synthetic_log *log = three_events();

	log->length = 672;
	put_le64(log->data + 8, log->length);
	ck_assert_uint_eq(decode(log).count, 2);
}

TEST_EACH(a_longer_header_counts_only_if_the_events_bear_it_out, 2)
{
	struct synthetic_log *log = synthetic_log_new();

	put_le16(log->data + 18, 512);
	log->length += _i ? 20 : 0;
	synthetic_log_add_unsafe(log, 2, 1, 0);
	ck_assert_uint_eq(decode(log).events[0].offset, _i ? 532 : 512);
}

static const struct {
	size_t at;
	uint8_t value;
	const char *problem;
	size_t found_before;
} damages[] = {
	{ 0, 0x02, "byte 0: the log identifier is 02h", 0 },
	{ 9, 0, "byte 8: the total length of 157", 0 },
	{ 15, 0xff, "byte 669: the log is cut off", 0 },
	{ 4, 4, "byte 669: the log has 0 bytes left, too few for event 4", 2 },
	{ 4, 2, "byte 625: the header's 2 events end here", 1 },
	{ 557 + 2, 20, "byte 557: event 2 has a header of 23 bytes", 1 },
	{ 557 + 23, 1, "byte 557: event 2 is 324 bytes long", 1 },
	{ 557 + 20, 45, "byte 557: event 2 has 45 vendor bytes", 1 },
	{ 625 + 20, 17, "byte 625: event 3 is a hardware error with no room", 1 },
	{ 625 + 22, 19, "byte 625: an unsafe shutdown event has 15 bytes", 1 },
};

TEST_EACH(each_inconsistency_is_named_with_its_offset, COUNT_OF(damages))
{
	struct synthetic_log *log = three_events();
	struct unsafe_shutdowns found;
	struct problem problem;

	log->data[damages[_i].at] = damages[_i].value;
	ck_assert_int_eq(event_log_unsafe_shutdowns(synthetic_log_bytes(log), &found, &problem),
			 -1);
	assert_contains(problem.text, damages[_i].problem);
	ck_assert_uint_eq(found.count, damages[_i].found_before);
	free(found.events);
}

/* The copy has no byte to spare, so the sanitizers see any read past the end. */
static int decode_exact_copy(const uint8_t *data, size_t length, struct problem *problem)
{
	uint8_t *copy = must_copy(data, length);
	struct unsafe_shutdowns found;
	int result = event_log_unsafe_shutdowns((struct bytes){ copy, length }, &found, problem);

	free(found.events);
	free(copy);
	return result;
}

TEST(a_log_cut_off_anywhere_is_refused)
{
	struct synthetic_log *log = three_events();
	struct problem problem;

	for (size_t length = 0; length < log->length; length++) {
		ck_assert_int_eq(decode_exact_copy(log->data, length, &problem), -1);
		ck_assert_uint_eq(strtoul(problem.text + strlen("byte "), NULL, 10), length);
	}
}

TEST(random_damage_is_decoded_or_refused_with_an_offset)
{
	struct synthetic_log *log = three_events();
	struct random random = { 1 };
	struct problem problem;
	int refused = 0;

	for (int round = 0; round < 5000; round++) {
		size_t at = round % 4 ? (size_t)random_between(&random, 512, 668)
				      : random_below(&random, 20);
		uint8_t old = log->data[at];

		log->data[at] = random_next(&random);
		if (decode_exact_copy(log->data, log->length, &problem) < 0) {
			ck_assert_mem_eq(problem.text, "byte ", 5);
			refused++;
		}
		log->data[at] = old;
	}
	ck_assert_int_gt(refused, 500);
}
