#include "tests/mi/stand.h"

TEST_EACH(the_fru_device_is_read_whole_though_it_refuses_a_piece_at_first, 2)
{
	struct stand *stand = stand_new();

	stand->wiring.management.fru_offset_bytes = _i + 1;
	stand->bus.memory = pattern(512);
	stand->bus.acks = 3;
	stand->bus.nacks = 2;
	ck_assert(mi_read_fru(stand->mi));

	const struct event *event = stand_last(stand, EVENT_FRU);

	assert_bytes(event->fru.data, pattern(256));
	assert_bytes(mi_fru_image(stand->mi), pattern(256));
	ck_assert_int_eq(event->when.first_ns, 0);
	assert_between(event->when.last_ns, MS(25), MS(27));
	ck_assert_int_eq(stand->bus.read_address, FAKE_FRU);
	ck_assert_uint_eq(stand->bus.read_offset_bytes, _i + 1);
	stand_end(stand);
}

TEST(a_fru_device_that_falls_silent_is_recorded_with_no_bytes)
{
	struct stand *stand = stand_new();

	stand->bus.memory = pattern(256);
	stand->bus.acks = 2;
	stand->bus.nacks = 1000;
	ck_assert(!mi_read_fru(stand->mi) && !stand->failed);
	ck_assert(!stand_last(stand, EVENT_FRU)->fru.answered);
	ck_assert_uint_eq(stand_last(stand, EVENT_FRU)->fru.data.length, 0);
	stand_end(stand);
}

TEST(a_slot_with_no_fru_device_reads_nothing)
{
	struct stand *stand = stand_new();

	stand->wiring.management.fru_address = 0;
	ck_assert(!mi_read_fru(stand->mi));
	ck_assert(stand->bus.reads == 0 && stand->event_count == 0);
	stand_end(stand);
}

TEST(a_read_that_never_ends_is_a_failure_of_the_rig)
{
	struct stand *stand = stand_new();

	stand->bus.stuck = true;
	ck_assert(!mi_read_fru(stand->mi));
	assert_contains(stand->problem.text, "never finished a read from address 0x53");
	ck_assert_uint_eq(stand->event_count, 0);
	mi_free(stand->mi);
}

TEST(a_fru_read_waits_for_a_requests_last_packet_but_not_for_its_answer)
{
	struct stand *stand = stand_new();
	uint64_t id = stand_queue(stand, log_on_slot(0));

	stand->bus.memory = pattern(256);
	fake_bus_put_message(&stand->bus, MS(15), stand->bus.arriving.route.tag,
			     with_mic(hex("84900000 02000000")));
	ck_assert(mi_read_fru(stand->mi));
	assert_between(stand->bus.first_read_ns, stand_latest(stand)->ended_ns, MS(10));
	ck_assert_int_eq(mi_progress(stand->mi, id), MI_ANSWERED);
	stand_end(stand);
}

TEST(under_kernel_mctp_a_fru_read_waits_until_every_tag_is_dropped)
{
	struct stand *stand = stand_new_with_kernel_mctp();
	struct sent answered = stand_send(stand, log_on_slot(0));
	struct sent silent = stand_send(stand, log_on_slot(1));

	stand->bus.memory = pattern(256);
	stand_reply(stand, &answered.request, success_for(&answered.request));
	ck_assert_uint_eq(stand->bus.live_tags, 1U << silent.request.route.tag);
	ck_assert(mi_read_fru(stand->mi));
	ck_assert_int_eq(mi_progress(stand->mi, silent.id), MI_UNANSWERED);
	ck_assert_int_eq(stand->bus.writes, 0);
	stand_end(stand);
}

TEST(basic_management_tells_silence_from_wrong_bytes)
{
	struct stand *stand = stand_new();
	struct mi_basic basic;
	struct problem problem;

	stand->bus.memory = hex("06 7bfdfb03 0000 16  16 144d 5336 202020202020202020 "
				"202020202020202020 00");
	ck_assert_int_eq(mi_read_basic(stand->mi, &basic, &problem), -1);
	assert_contains(problem.text, "has a wrong PEC");
	ck_assert_int_eq(stand->bus.read_address, MI_BASIC_ADDRESS);

	stand->bus.memory = with_byte(stand->bus.memory, 31, 0xfd);
	ck_assert_int_eq(mi_read_basic(stand->mi, &basic, &problem), 1);
	ck_assert(!basic.ready && basic.functional && !basic.reset_required);
	ck_assert(basic.link_up[0] && !basic.link_up[1]);
	ck_assert(basic.critical_warnings == 2 && basic.has_temperature && basic.celsius == -5);
	ck_assert_int_eq(basic.vendor_id, 0x144d);
	ck_assert_str_eq(basic.serial.text, "S6");

	stand->bus.memory = with_byte(stand->bus.memory, 0, 0xff);
	ck_assert_int_eq(mi_read_basic(stand->mi, &basic, &problem), -1);
	assert_contains(problem.text, "block 0 does not hold 6 bytes");

	stand->bus.nacks = 1000;
	ck_assert_int_eq(mi_read_basic(stand->mi, &basic, &problem), 0);
	ck_assert_uint_eq(stand->event_count, 0);
	stand_end(stand);
}
