#include "tests/mi/stand.h"

static struct sent exchange(struct stand *stand, struct mi_request request)
{
	struct sent sent = stand_send(stand, request);

	stand_reply(stand, &sent.request, success_for(&sent.request));
	assert_last_response(stand, OOB_FINAL, sent.id);
	return sent;
}

/* Returns once Replay has been answered with "a response follows". */
static struct sent replay(struct stand *stand, uint8_t first_packet)
{
	struct sent sent = stand_send(stand, mi_primitive(MI_PRIMITIVE_REPLAY, first_packet));

	stand_reply(stand, &sent.request, primitive_result(&sent.request, 1));
	assert_last_response(stand, OOB_FINAL, sent.id);
	return sent;
}

TEST(a_second_final_response_is_recognised_seven_requests_later)
{
	struct stand *stand = stand_new();

	for (int i = 0; i < 40; i++)
		exchange(stand, health_poll());

	struct sent first = exchange(stand, health_poll());

	for (int i = 1; i < MCTP_TAGS; i++)
		exchange(stand, health_poll());
	stand_reply(stand, &first.request, success_for(&first.request));
	assert_last_response(stand, OOB_REPEATED, first.id);
	ck_assert_int_eq(mi_progress(stand->mi, 1), MI_UNANSWERED);
	stand_end(stand);
}

TEST(a_slow_commands_tag_rests_from_its_answer_and_not_from_its_start)
{
	struct stand *stand = stand_new();
	struct sent slow = stand_send(stand, log_on_slot(1));

	for (int i = 1; i < MCTP_TAGS; i++)
		exchange(stand, health_poll());
	stand_reply(stand, &slow.request, success_for(&slow.request));
	for (int i = 1; i < MCTP_TAGS; i++)
		ck_assert(exchange(stand, health_poll()).request.route.tag !=
			  slow.request.route.tag);
	stand_end(stand);
}

TEST_EACH(a_response_with_another_tag_slot_or_type_is_stale, 3)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));
	struct fake_request other = sent.request;
	static const uint8_t type_and_slot[] = { 0x10, 0x11, 0x08 };

	other.route.tag ^= _i == 0;
	other.message = with_byte(other.message, 1, type_and_slot[_i]);
	stand_reply(stand, &other, success_for(&other));
	assert_last_response(stand, OOB_STALE, 0);
	stand_reply(stand, &sent.request, success_for(&sent.request));
	assert_last_response(stand, OOB_FINAL, sent.id);
	stand_end(stand);
}

TEST(a_primitive_and_a_control_message_must_have_their_number_echoed)
{
	struct stand *stand = stand_new();
	struct sent state = stand_send(stand, mi_primitive(MI_PRIMITIVE_GET_STATE, 0));
	struct sent control = stand_send(stand, mi_mctp_control(MI_CONTROL_GET_EID, 0));

	stand_reply(stand, &state.request, response_to(&state.request, "00 77 0000"));
	assert_last_response(stand, OOB_STALE, 0);
	stand_reply(stand, &control.request, hex("00 1f 02 00 09"));
	assert_last_response(stand, OOB_STALE, 0);
	stand_reply(stand, &control.request, with_byte(hex("00 00 01 00 09"), 1, control.id));
	assert_last_response(stand, OOB_STALE, 0);

	/* An error has no tag to echo. */
	stand_reply(stand, &state.request, response_to(&state.request, "04 00 0600"));
	assert_last_response(stand, OOB_FINAL, state.id);
	stand_end(stand);
}

enum damage {
	WRONG_MIC,
	TOO_SHORT,
	WRONG_PEC,
	PACKET_MISSING,
	BREAKS_OFF,
	DAMAGE_COUNT
};

static void put_damaged(struct fake_bus *bus, const struct fake_request *request,
			enum damage damage)
{
	uint8_t tag = request->route.tag;
	struct bytes response = admin_data(request, pattern(128));
	struct bytes first = fake_wire(tag, response, 0);

	if (damage == WRONG_MIC)
		fake_bus_put_message(bus, 0, tag, with_byte(response, 30, 0xff));
	else if (damage == TOO_SHORT)
		fake_bus_put_message(bus, 0, tag, response_to(request, "00000000"));
	else
		fake_bus_put_wire(bus, 0, damage == WRONG_PEC ? with_byte(first, 40, 0xff) : first);
	if (damage == PACKET_MISSING)
		fake_bus_put_wire(bus, MS(10), fake_wire(tag, response, 2));
}

TEST_EACH(a_damaged_response_is_malformed_and_the_request_waits_on, DAMAGE_COUNT)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));
	int64_t began_ns = stand->bus.now_ns;

	put_damaged(&stand->bus, &sent.request, _i);
	stand_run(stand, MS(200));
	assert_last_response(stand, OOB_MALFORMED, sent.id);
	ck_assert_uint_eq(stand_count(stand, EVENT_OOB_RESPONSE), 1);
	ck_assert_int_eq(stand_last(stand, EVENT_OOB_RESPONSE)->when.first_ns, began_ns);
	stand_reply(stand, &sent.request, success_for(&sent.request));
	assert_last_response(stand, OOB_FINAL, sent.id);
	stand_end(stand);
}

TEST(the_packets_of_two_responses_may_alternate)
{
	struct stand *stand = stand_new();
	struct sent sent[] = { stand_send(stand, log_on_slot(0)), { 0 } };

	sent[1] = stand_send(stand, log_on_slot(1));
	for (int i = 0; i < 6; i++) {
		const struct fake_request *request = &sent[i % 2].request;
		struct bytes response = admin_data(request, pattern(120 + i % 2));

		fake_bus_put_wire(&stand->bus, MS(10 * i),
				  fake_wire(request->route.tag, response, i / 2));
	}
	assert_bytes(mi_await(stand->mi, sent[0].id)->data, pattern(120));
	assert_bytes(mi_await(stand->mi, sent[1].id)->data, pattern(121));
	stand_end(stand);
}

TEST(requests_from_the_drive_and_other_protocols_answer_nothing)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, health_poll());

	/* Discovery Notify on tag 0, then an IPMB request. */
	fake_bus_put_wire(&stand->bus, 0, hex("20 0f 08 3b 01 00 00 c8 00 80 0d da"));
	fake_bus_put_wire(&stand->bus, MS(2), hex("20 18 c8 3a 04 01 c1"));
	stand_run(stand, MS(10));
	ck_assert_uint_eq(stand_count(stand, EVENT_PACKET), 2);
	ck_assert_uint_eq(stand_count(stand, EVENT_OOB_RESPONSE), 0);
	ck_assert_int_eq(mi_progress(stand->mi, sent.id), MI_SENT);
	stand_end(stand);
}

TEST(a_response_that_the_adapter_reports_first_still_follows_its_request)
{
	struct stand *stand = stand_new();

	stand->bus.done_delay_ns = MS(20);

	uint64_t id = stand_queue(stand, health_poll());
	const struct fake_request *request = stand_latest(stand);

	fake_bus_put_message(&stand->bus, MS(3), request->route.tag,
			     response_to(request, "01000100"));
	fake_bus_put_message(&stand->bus, MS(8), request->route.tag, success_for(request));
	ck_assert_ptr_nonnull(mi_await(stand->mi, id));
	ck_assert_uint_eq(stand_count(stand, EVENT_OOB_RESPONSE), 2);
	stand_end(stand);
}

TEST(a_response_from_before_the_requests_last_byte_is_not_its_answer)
{
	struct stand *stand = stand_new();
	struct mi_request request = log_on_slot(0);

	request.hold = true;

	uint64_t id = stand_queue(stand, request);

	fake_bus_put_message(&stand->bus, MS(10), stand->bus.arriving.route.tag,
			     with_mic(hex("84900000 02000000")));
	stand_run(stand, MS(100));
	assert_last_response(stand, OOB_STALE, 0);
	ck_assert_int_eq(mi_progress(stand->mi, id), MI_SENT);
	stand_end(stand);
}

TEST(an_abort_ends_the_command_in_its_slot_alone)
{
	struct stand *stand = stand_new();
	struct sent aborted = stand_send(stand, log_on_slot(0));
	struct sent spared = stand_send(stand, log_on_slot(1));

	exchange(stand, mi_primitive(MI_PRIMITIVE_ABORT, 0));
	assert_last_unanswered(stand, aborted.id, false);
	ck_assert_int_eq(mi_progress(stand->mi, spared.id), MI_SENT);
	exchange(stand, log_on_slot(0));
	ck_assert_uint_eq(stand->bus.request_count, 4);
	stand_end(stand);
}

TEST(a_replayed_response_belongs_to_the_replay_and_keeps_its_slot_until_it_comes)
{
	struct stand *stand = stand_new_with_kernel_mctp();
	struct sent command = exchange(stand, log_on_slot(0));
	struct sent again = replay(stand, 0);
	uint64_t next = stand_queue(stand, log_on_slot(0));

	ck_assert_uint_eq(stand->bus.live_tags, 1U << again.request.route.tag);
	ck_assert_int_eq(mi_progress(stand->mi, next), MI_QUEUED);
	stand_reply(stand, &again.request, success_for(&command.request));
	assert_last_response(stand, OOB_REPLAYED, again.id);
	ck_assert_int_gt(mi_progress(stand->mi, next), MI_QUEUED);
	stand_end(stand);
}

TEST(a_replay_from_a_later_packet_is_not_malformed)
{
	struct stand *stand = stand_new();
	struct sent again = replay(stand, 2);

	stand_reply(stand, &again.request, hex("11 22 33 44 55 66"));
	assert_last_response(stand, OOB_REPLAYED, again.id);
	stand_end(stand);
}

TEST(a_replay_that_brings_nothing_lets_go_of_its_tag)
{
	struct stand *stand = stand_new_with_kernel_mctp();

	exchange(stand, mi_primitive(MI_PRIMITIVE_REPLAY, 0));
	ck_assert(!mi_busy(stand->mi));
	replay(stand, 0);
	stand_run(stand, MS(2000));
	ck_assert(!mi_busy(stand->mi));
	stand_end(stand);
}

TEST_EACH(after_a_replayed_more_processing_the_answer_may_come_on_either_tag, 2)
{
	struct stand *stand = stand_new_with_kernel_mctp();
	struct sent command = stand_send(stand, log_on_slot(0));
	struct sent again = replay(stand, 0);

	stand_reply(stand, &again.request, response_to(&command.request, "01 00 3200"));
	assert_last_response(stand, OOB_REPLAYED, again.id);
	stand_run(stand, MS(5000));
	stand_reply(stand, _i ? &again.request : &command.request, success_for(&command.request));
	assert_last_response(stand, OOB_FINAL, command.id);
	ck_assert(!mi_busy(stand->mi));
	stand_end(stand);
}

TEST(a_command_whose_answer_came_by_replay_does_not_time_out)
{
	struct stand *stand = stand_new();
	struct sent command = stand_send(stand, log_on_slot(0));
	struct sent again = replay(stand, 0);

	stand_reply(stand, &again.request, success_for(&command.request));
	assert_last_unanswered(stand, command.id, false);
	stand_end(stand);
}
