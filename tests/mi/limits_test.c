#include "tests/mi/stand.h"

/* Returns how long after its last byte the client gave the request up. */
static int64_t wait_in_vain(struct stand *stand, const struct sent *sent, bool timed_out)
{
	ck_assert_ptr_null(mi_await(stand->mi, sent->id));
	assert_last_unanswered(stand, sent->id, timed_out);
	return stand_last(stand, EVENT_OOB_UNANSWERED)->when.last_ns - sent->request.ended_ns;
}

static void send_primitive(struct stand *stand, uint8_t opcode)
{
	struct sent sent = stand_send(stand, mi_primitive(opcode, 0));

	stand_reply(stand, &sent.request, success_for(&sent.request));
}

TEST_EACH(silence_is_shown_to_last_a_second_past_the_limit_whatever_the_slack, 2)
{
	struct stand *stand = stand_new();
	int64_t slack_ns = _i * MS(700);

	stand->wiring.slack.adapter_ns = slack_ns;

	struct sent sent = stand_send(stand, log_on_slot(0));
	int64_t waited_ns = wait_in_vain(stand, &sent, true);

	assert_between(waited_ns - slack_ns, MS(1150), MS(1200));
	assert_between(stand_last(stand, EVENT_OOB_UNANSWERED)->when.first_ns -
			       sent.request.ended_ns,
		       MS(1100), MS(1101));
	stand_end(stand);
}

TEST(a_late_answer_is_final_and_a_very_late_one_is_stale)
{
	struct stand *stand = stand_new();
	struct sent late = stand_send(stand, log_on_slot(0));
	struct sent later = stand_send(stand, log_on_slot(1));

	stand_run(stand, MS(1000));
	stand_reply(stand, &late.request, success_for(&late.request));
	assert_last_response(stand, OOB_FINAL, late.id);
	stand_run(stand, MS(1000));
	stand_reply(stand, &later.request, success_for(&later.request));
	assert_last_response(stand, OOB_STALE, later.id);
	stand_end(stand);
}

TEST(a_host_that_stalls_past_the_limit_still_takes_the_answer)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));

	fake_bus_put_message(&stand->bus, 0, sent.request.route.tag,
			     admin_data(&sent.request, pattern(4096)));
	stand_run(stand, MS(20));
	stand->bus.now_ns += MS(5000);
	ck_assert_ptr_nonnull(mi_await(stand->mi, sent.id));
	stand_end(stand);
}

TEST(the_other_slots_long_responses_extend_the_wait)
{
	struct stand *stand = stand_new();
	struct sent starved = stand_send(stand, log_on_slot(0));

	for (int i = 0; i < 4; i++) {
		struct sent other = stand_send(stand, log_on_slot(1));

		stand_reply(stand, &other.request, admin_data(&other.request, pattern(4096)));
	}
	ck_assert_int_gt(stand->bus.now_ns, MS(1600));
	ck_assert_int_eq(mi_progress(stand->mi, starved.id), MI_SENT);
	stand_end(stand);
}

TEST(no_silence_is_claimed_for_a_response_that_had_begun)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));
	int64_t began_ns = stand->bus.now_ns + MS(50);

	fake_bus_put_message(&stand->bus, MS(50), sent.request.route.tag,
			     admin_data(&sent.request, pattern(4096)));
	stand_run(stand, MS(400));
	mi_forget(stand->mi);
	ck_assert_int_le(stand_last(stand, EVENT_OOB_UNANSWERED)->when.first_ns, began_ns);
	stand_end(stand);
}

TEST_EACH(a_silent_slot_is_aborted_before_its_next_command, 2)
{
	struct stand *stand = stand_new();
	struct sent silent = stand_send(stand, log_on_slot(1));
	uint64_t next = _i ? stand_queue(stand, log_on_slot(1)) : 0;

	wait_in_vain(stand, &silent, true);
	if (!next)
		next = stand_queue(stand, log_on_slot(1));
	stand_run(stand, MS(50));
	assert_bytes(cut_to(stand_latest(stand)->message, 5), hex("84 01 00 00 02"));
	ck_assert_int_eq(mi_progress(stand->mi, next), MI_QUEUED);
	stand_reply(stand, stand_latest(stand), success_for(stand_latest(stand)));
	ck_assert_int_eq(mi_progress(stand->mi, next), MI_SENDING);
	stand_end(stand);
}

TEST(a_command_goes_out_though_the_abort_before_it_is_ignored)
{
	struct stand *stand = stand_new();

	stand_queue(stand, log_on_slot(0));
	stand_send(stand, log_on_slot(0));
	ck_assert_uint_eq(stand->bus.request_count, 3);
	stand_end(stand);
}

static const char *const two_seconds_more[] = { "01 00 1400",
						"01 00 1400 00000000 00000000 00000000" };

TEST_EACH(more_processing_plain_or_padded_keeps_the_tag_for_its_time, COUNT_OF(two_seconds_more))
{
	struct stand *stand = stand_new_with_kernel_mctp();
	struct sent sent = stand_send(stand, log_on_slot(0));

	stand_reply(stand, &sent.request, response_to(&sent.request, two_seconds_more[_i]));
	assert_last_response(stand, OOB_MORE_PROCESSING, sent.id);
	ck_assert_uint_eq(stand_last(stand, EVENT_OOB_RESPONSE)->oob_response.result, 20);
	ck_assert_uint_eq(stand_last(stand, EVENT_OOB_RESPONSE)->oob_response.data.length, 0);
	stand_run(stand, MS(2900));
	ck_assert_uint_eq(stand->bus.live_tags, 1U << sent.request.route.tag);

	int64_t waited_ns = wait_in_vain(stand, &sent, true);

	assert_between(waited_ns, MS(3000), MS(3100));
	ck_assert_uint_eq(stand->bus.request_count, 1);
	stand_end(stand);
}

TEST_EACH(more_processing_with_no_usable_time_is_awaited_until_the_cap, 2)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));

	stand_reply(stand, &sent.request, response_to(&sent.request, _i ? "0100ffff" : "01000000"));
	ck_assert_int_eq(wait_in_vain(stand, &sent, false), MI_LONGEST_WAIT_NS);
	stand_end(stand);
}

TEST(more_processing_for_ever_ends_at_the_cap)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));

	for (int i = 0; i < 50; i++)
		fake_bus_put_message(&stand->bus, MS(i * 10000), sent.request.route.tag,
				     response_to(&sent.request, "01 00 6400"));
	ck_assert_int_eq(wait_in_vain(stand, &sent, false), MI_LONGEST_WAIT_NS);
	stand_end(stand);
}

TEST_EACH(the_time_starts_again_when_a_pause_ends, 2)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));

	send_primitive(stand, MI_PRIMITIVE_PAUSE);
	stand_run(stand, MS(5000));
	send_primitive(stand, _i ? MI_PRIMITIVE_REPLAY : MI_PRIMITIVE_RESUME);

	int64_t waited_ns = wait_in_vain(stand, &sent, true);

	assert_between(waited_ns, MS(6100), MS(6200));
	stand_end(stand);
}

TEST(a_pause_may_split_a_response)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));
	struct bytes response = admin_data(&sent.request, pattern(64));

	fake_bus_put_wire(&stand->bus, 0, fake_wire(sent.request.route.tag, response, 0));
	stand_run(stand, MS(10));
	send_primitive(stand, MI_PRIMITIVE_PAUSE);
	stand_run(stand, MS(2000));
	send_primitive(stand, MI_PRIMITIVE_RESUME);
	fake_bus_put_wire(&stand->bus, MS(50), fake_wire(sent.request.route.tag, response, 1));
	ck_assert_ptr_nonnull(mi_await(stand->mi, sent.id));
	stand_end(stand);
}

TEST_EACH(a_pause_that_never_ends_excuses_the_drive_unless_it_was_refused, 2)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, log_on_slot(0));
	struct sent pause = stand_send(stand, mi_primitive(MI_PRIMITIVE_PAUSE, 0));
	bool refused = _i;

	stand_reply(stand, &pause.request,
		    refused ? response_to(&pause.request, "02000000")
			    : success_for(&pause.request));
	ck_assert_int_lt(wait_in_vain(stand, &sent, refused), refused ? MS(2000) : MS(60000));
	stand_end(stand);
}

TEST(a_reset_succeeds_in_silence_and_is_not_late)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, mi_command(MI_OPCODE_RESET, 0, 0));
	int64_t waited_ns = wait_in_vain(stand, &sent, false);

	assert_between(waited_ns, MS(100), MS(150));
	stand_end(stand);
}

TEST(a_refused_reset_gets_its_status)
{
	struct stand *stand = stand_new();
	struct sent sent = stand_send(stand, mi_command(MI_OPCODE_RESET, 0, 0));

	stand_run(stand, MS(99));
	stand_reply(stand, &sent.request, response_to(&sent.request, "03000000"));
	ck_assert_int_eq(mi_await(stand->mi, sent.id)->mi_status, 3);
	stand_end(stand);
}
