/* What Emergency Power Fail does with commands and with the port. */
#include "tests/rules/pls_script.h"

#define FETCHING "epf.stops-fetching"
#define DISCARDS "epf.discards-fetched"
#define OOB "epf.discards-oob"
#define STAYS "epf.stays-complete"
#define PORT "epf.port"
#define VARIANT "epf.one-variant"

TEST_EACH(a_command_served_in_the_complete_state_fails, 2)
{
	struct script *s = run_pls_handshake(in_mode(PLSM_EPF));

	complete(s, _i ? submit_read(s) : submit_identify(s), 0, 0);
	expect_failure(conclude(s), FETCHING, "served");
}

static const struct {
	uint8_t opcode;
	int watched_ms;
	bool counts;
} silences[] = {
	{ nvme_admin_identify, 20, false },	{ nvme_admin_identify, 60, true },
	{ nvme_admin_get_log_page, 60, false }, { nvme_admin_get_log_page, 500, true },
	{ nvme_admin_async_event, 500, false },
};

TEST_EACH(silence_counts_only_once_a_running_drive_would_have_answered, COUNT_OF(silences))
{
	struct script *s = run_pls_handshake(in_mode(PLSM_EPF));

	submit(s, (struct submit_event){ .opcode = silences[_i].opcode });
	pass_time(s, silences[_i].watched_ms * MS);
	set_line(s, WIRE_PLN, false);
	pass_time(s, silences[_i].watched_ms * MS);
	ck_assert_uint_eq(tally_of(conclude(s), STAYS).checks, silences[_i].counts);
	(silences[_i].counts ? expect_pass : expect_no_check)(s, FETCHING);
}

TEST_EACH(a_command_served_well_into_the_second_half_of_the_pulse_fails, 2)
{
	struct script *s = in_mode(PLSM_EPF);

	enter(s);
	pass_time(s, 11 * MS);
	complete(s, submit_identify(s), 0, 0);
	finish_after(s, _i ? 12 * MS : 5 * MS);
	if (_i) {
		ck_assert_str_eq(finding_of(conclude(s), FETCHING)->kind, "served-late");
		script_free(s);
	} else {
		expect_failure(conclude(s), FETCHING, "served-throughout");
	}
}

TEST_EACH(a_command_served_early_under_pla_is_at_most_a_warning, 2)
{
	struct script *s = in_mode(PLSM_EPF);

	enter(s);
	pass_time(s, _i ? 5 * MS : 0);
	complete(s, submit_identify(s), 0, 0);
	finish_after(s, 5 * MS);
	if (_i)
		expect_warning(conclude(s), FETCHING, "served-late");
	else
		expect_no_check(conclude(s), FETCHING);
}

TEST_EACH(without_pla_the_complete_state_is_assumed_and_said_to_be, 2)
{
	struct script *s = pls_new();

	s->run.has_pla = false;
	s->run.pls_entry_given = true;
	set_line(start_in_mode(s, PLSM_EPF), WIRE_PLN, true);
	pass_time(s, EPFVT_NS + (_i ? 11 : 9) * MS);
	complete(s, submit_identify(s), 0, 0);
	if (!_i) {
		expect_no_check(conclude(s), FETCHING);
		return;
	}
	assert_contains(tally_of(conclude(s), FETCHING).reason, "without PLA#");
	expect_failure(s, FETCHING, "served");
}

TEST_EACH(a_discard_counts_if_shown_fetched_and_watched_for_long_enough, 3)
{
	struct script *s = in_mode(PLSM_EPF);

	submit_slow(s, _i != 1);
	pass_time(run_pls_handshake(s), _i == 2 ? 20 * MS : 500 * MS);
	(_i ? expect_no_check : expect_pass)(conclude(s), DISCARDS);
}

TEST_EACH(a_fetched_command_may_neither_complete_nor_abort_after_entry, 2)
{
	struct script *s = in_mode(PLSM_EPF);
	uint64_t id = submit_slow(s, true);

	enter(s);
	pass_time(s, MS);
	complete(s, id, _i ? STATUS_POWER_LOSS : 0, 0);
	expect_failure(conclude(s), DISCARDS, "completed");
}

TEST(a_completion_posted_before_entry_may_arrive_just_after_pla)
{
	struct script *s = in_mode(PLSM_EPF);
	uint64_t id = submit_slow(s, true);

	enter(s);
	pass_time(s, 10 * US);
	complete(s, id, 0, 0);
	finish_after(s, 10 * MS);
	expect_no_check(conclude(s), DISCARDS);
}

TEST_EACH(nothing_completes_in_the_complete_state, 2)
{
	struct script *s = in_mode(PLSM_EPF);
	uint64_t id = submit_slow(s, false);

	pass_time(run_pls_handshake(s), MS);
	if (_i)
		put(s, (struct event){ .kind = EVENT_LOAD_END,
				       .load = { .acknowledged = 1,
						 .last_completion = span_at(s->now_ns) } });
	else
		complete(s, id, 0, 0);
	expect_failure(conclude(s), DISCARDS, "completed-late");
}

TEST_EACH(only_a_reset_lets_commands_through_again, 2)
{
	struct script *s = run_pls_handshake(in_mode(PLSM_EPF));

	set_line(s, WIRE_PLN, false);
	pass_time(s, MS);
	if (_i)
		restart(s);
	complete(s, submit_identify(s), 0, 0);
	if (_i)
		expect_no_check(conclude(s), STAYS);
	else
		expect_failure(conclude(s), STAYS, "resumed");
}

TEST_EACH(an_out_of_band_command_is_discarded, 2)
{
	struct script *s = in_mode(PLSM_EPF);
	uint64_t id = send_request(s, firmware_log(false));

	run_pls_handshake(s);
	if (_i) {
		answer(s, id, 0);
		expect_failure(conclude(s), OOB, "answered");
	} else {
		give_up(s, id);
		expect_pass(conclude(s), OOB);
	}
}

TEST_EACH(a_response_that_the_bus_held_or_a_later_request_may_be_answered, 2)
{
	struct script *s = in_mode(PLSM_EPF);
	uint64_t id = _i ? 0 : send_request(s, firmware_log(false));

	enter(s);
	if (_i)
		id = send_request(s, firmware_log(false));
	else
		put_for(s, (struct event){ .kind = EVENT_FRU }, 8 * MS);
	answer(s, id, 0);
	expect_no_check(conclude(s), OOB);
}

static struct script *with_port(struct script *s, bool enabled)
{
	enter(s);
	if (!enabled)
		csts(s, CSTS_DEAD_LINK);
	finish_after(s, 15 * MS);
	return s;
}

TEST_EACH(the_port_is_of_the_declared_variant, 4)
{
	struct script *s = pls_new();

	s->run.declares.epf_port_enabled = _i / 2 ? DECLARED_YES : DECLARED_NO;
	conclude(with_port(start_in_mode(s, PLSM_EPF), _i % 2));
	if (_i / 2 == _i % 2)
		expect_pass(s, PORT);
	else
		expect_failure(s, PORT, "other-variant");
}

TEST(a_link_that_is_slow_to_drop_after_a_late_short_epf_is_not_an_enabled_port)
{
	struct script *s = pls_new();

	s->run.declares.epf_port_enabled = DECLARED_NO;
	set_line(start_in_mode(s, PLSM_EPF), WIRE_PLN, true);
	pass_time(s, 50 * MS);
	set_line(s, WIRE_PLA, true);
	finish_after(s, 20 * US);
	pass_time(s, 20 * US);
	cut(s);
	power_on(s);
	expect_no_check(s, PORT);
}

TEST_EACH(a_disabled_port_has_to_be_watched_to_count_as_staying_down, 2)
{
	struct script *s = with_port(in_mode(PLSM_EPF), false);

	pass_time(s, _i ? 100 * MS : MS);
	(_i ? expect_pass : expect_no_check)(conclude(s), PORT);
}

TEST_EACH(a_disabled_port_comes_back_only_after_a_reset, 2)
{
	struct script *s = with_port(in_mode(PLSM_EPF), false);

	if (_i) {
		set_line(s, WIRE_PERST, true);
		set_line(s, WIRE_PERST, false);
		link_up(s);
	}
	csts(s, _i ? DISABLED : READY);
	if (_i)
		expect_no_failure(conclude(s));
	else
		expect_failure(conclude(s), PORT, "came-back");
}

TEST_EACH(an_enabled_port_obeys_a_reset_and_a_shutdown, 4)
{
	struct script *s = with_port(in_mode(PLSM_EPF), true);

	write_register(s, NVME_REG_CC, _i % 2 ? CC_EN | CC_SHN_ABRUPT : 0);
	if (_i / 2) {
		csts(s, _i % 2 ? COMPLETE : DISABLED);
		expect_pass(conclude(s), PORT);
	} else {
		pass_time(s, 61 * NS_PER_S);
		expect_failure(conclude(s), PORT, _i % 2 ? "shutdown-ignored" : "reset-ignored");
	}
}

TEST_EACH(every_epf_has_the_same_variant, 4)
{
	struct script *s = with_port(in_mode(PLSM_EPF), _i / 2);

	set_line(s, WIRE_PLN, false);
	power_cycle(s, 1);
	set_feature(s, FEATURE_PLS_CONFIG, PLSM_EPF, 0);
	conclude(with_port(s, _i % 2));
	if (_i / 2 == _i % 2)
		expect_pass(s, VARIANT);
	else
		expect_failure(s, VARIANT, "both-variants");
}

TEST(every_controller_has_the_same_variant)
{
	struct script *s = pls_new();

	s->run.controllers = 2;
	conclude(with_port(start_in_mode(s, PLSM_EPF), false));
	expect_failure(s, VARIANT, "both-variants");
}
