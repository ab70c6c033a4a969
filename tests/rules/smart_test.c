#include "tests/rules/script.h"

#define UNSAFE "smart.counts-unsafe"
#define SAFE "smart.spares-safe"
#define ABORT "smart.abort-keeps-media-down"
#define WAKE "smart.ish-wake"
#define ONLY "smart.only-on-power-loss"

static void wake(struct script *s)
{
	shut_down(s);
	ask(s, firmware_log(true), 0);
}

static void run_on(struct script *s)
{
	pass_time(s, MS);
}

static void serve_without_ish(struct script *s)
{
	shut_down(s);
	ask(s, firmware_log(false), 0);
}

static void wake_restart_and_shut_down(struct script *s)
{
	wake(s);
	restart(s);
	shut_down(s);
}

static void abort_a_command(struct script *s)
{
	shut_down(s);
	ask(s, firmware_log(false), STATUS_MEDIA_NOT_READY);
}

static void reset_after_shutdown(struct script *s)
{
	shut_down(s);
	disable(s);
}

static void leave_ish_in_flight(struct script *s)
{
	shut_down(s);
	send_request(s, firmware_log(true));
}

static void serve_ish_across_the_request(struct script *s)
{
	uint64_t id = send_request(s, firmware_log(true));

	request_shutdown(s, true);
	answer(s, id, 0);
	csts(s, COMPLETE);
}

static void abandon_ish_before_a_restart(struct script *s)
{
	uint64_t id = send_request(s, firmware_log(true));

	put(s, (struct event){ .kind = EVENT_OOB_UNANSWERED, .unanswered = { id, false } });
	restart(s);
	shut_down(s);
}

static void lose_the_link(struct script *s)
{
	csts(s, CSTS_DEAD_LINK);
}

/* The rule is NULL where both counts are legal and nothing is checked. */
static const struct {
	void (*before_cut)(struct script *s);
	const char *rule;
	bool zero_legal;
	bool one_legal;
} cuts[] = {
	{ run_on, UNSAFE, false, true },
	{ disable, UNSAFE, false, true },
	{ lose_the_link, UNSAFE, false, true },
	{ shut_down, SAFE, true, false },
	{ serve_without_ish, SAFE, true, false },
	{ wake_restart_and_shut_down, SAFE, true, false },
	{ abort_a_command, ABORT, true, false },
	{ wake, WAKE, true, true },
	{ leave_ish_in_flight, NULL, true, true },
	{ serve_ish_across_the_request, NULL, true, true },
	{ abandon_ish_before_a_restart, NULL, true, true },
};

TEST_EACH(each_kind_of_cut_adds_what_it_may, COUNT_OF(cuts) * 3)
{
	const char *rule = cuts[_i / 3].rule;
	int added = _i % 3;
	struct script *s = started();

	cuts[_i / 3].before_cut(s);
	power_cycle(s, added);
	if (added == 2 || (added == 1 && !cuts[_i / 3].one_legal)) {
		expect_failure(s, rule ? rule : UNSAFE, "over-counted");
	} else if (added == 0 && !cuts[_i / 3].zero_legal) {
		expect_failure(s, rule, "not-counted");
	} else if (rule) {
		expect_pass(s, rule);
	} else {
		ck_assert_uint_eq(tally_of(s, UNSAFE).checks + tally_of(s, WAKE).checks, 0);
		expect_no_check(s, SAFE);
	}
}

TEST_EACH(the_count_has_to_carry_past_32_and_64_bits, 4)
{
	u128 edge = (u128)1 << (_i / 2 ? 64 : 32);
	struct script *s = script_new();

	s->counters.unsafe_shutdowns = edge - 1;
	script_start(s);
	if (_i % 2)
		s->counters.unsafe_shutdowns -= edge;
	power_cycle(s, 1);
	if (_i % 2)
		expect_failure(s, UNSAFE, "count-fell");
	else
		expect_pass(s, UNSAFE);
}

TEST_EACH(a_cut_with_no_enable_since_power_on_may_count_or_not, 3)
{
	struct script *s = started();

	cut(s);
	power_on(s);
	power_cycle(s, _i);
	if (_i)
		expect_no_failure(s);
	else
		expect_failure(s, UNSAFE, "not-counted");
}

static struct script *cuts_at_01b(struct script *s, int times, int64_t after_ns, int added)
{
	shut_down(s);
	restart(s);
	for (int i = 0; i < times; i++) {
		begin_shutdown(s);
		pass_time(s, after_ns);
		power_cycle(s, added);
	}
	return s;
}

TEST(an_uncounted_cut_at_01b_fails_only_as_an_early_series)
{
	expect_pass(cuts_at_01b(started(), 1, MS, 1), UNSAFE);
	expect_no_check(cuts_at_01b(started(), 2, MS, 0), UNSAFE);
	expect_no_check(cuts_at_01b(started(), 9, 385 * MS, 0), UNSAFE);
	expect_failure(cuts_at_01b(started(), 3, MS, 0), UNSAFE, "not-counted-at-01b");
}

TEST(a_1_4_drive_need_not_count_a_cut_once_shn_is_written)
{
	struct script *s = script_new();

	set_version(s, 1, 4);
	expect_no_check(cuts_at_01b(script_start(s), 3, MS, 0), UNSAFE);
}

TEST_EACH(a_shutdown_that_completes_on_capacitors_may_count_or_not, 2)
{
	struct script *s = started();
	int64_t switched_ns;

	begin_shutdown(s);
	switched_ns = s->now_ns + 1;
	set_line(s, WIRE_MAIN_POWER, false);
	csts(s, COMPLETE);
	csts(s, CSTS_DEAD_LINK);
	judge_event(s->judge,
		    &(struct event){ .kind = EVENT_POWER, .when = { switched_ns, s->now_ns } });
	power_on(s);
	s->counters.power_cycles++;
	s->counters.unsafe_shutdowns += (u128)_i;
	read_counters(s);
	expect_no_check(s, SAFE);
}

TEST(a_2_0_drive_with_a_wide_scope_may_count_a_controller_shutdown)
{
	struct script *s = script_new();

	set_version(s, 2, 0);
	shut_down(script_start(s));
	power_cycle(s, 1);
	expect_no_check(s, SAFE);
}

TEST(a_2_0_drive_with_no_other_kind_of_shutdown_may_not)
{
	struct script *s = script_new();

	set_version(s, 2, 0);
	s->identity.cap &= ~CAP_NSSS;
	shut_down(script_start(s));
	power_cycle(s, 1);
	expect_failure(s, SAFE, "over-counted");
}

TEST_EACH(an_uncounted_cut_after_a_reset_has_cleared_10b_is_a_warning, 2)
{
	struct script *s = started();

	reset_after_shutdown(s);
	pass_time(s, MS);
	power_cycle(s, _i);
	if (_i)
		expect_pass(s, UNSAFE);
	else
		expect_warning(s, UNSAFE, "idle-not-counted");
}

TEST_EACH(a_second_cut_under_perst_may_count_or_not, 2)
{
	struct script *s = started();

	set_line(s, WIRE_PERST, true);
	cut(s);
	set_line(s, WIRE_MAIN_POWER, true);
	put(s, (struct event){ .kind = EVENT_POWER, .power = { true, POWER_ASSUMED_FROM_SLACK } });
	cut(s);
	set_line(s, WIRE_PERST, false);
	power_on(s);
	enable(s);
	s->counters.unsafe_shutdowns += 1 + (u128)_i;
	read_counters(s);
	expect_no_failure(s);
}

TEST_EACH(only_an_unsafe_cut_may_lose_the_latest_usage, 2)
{
	struct script *s = started();

	s->counters.has_usage = true;
	s->counters.usage[USAGE_HOST_WRITES] = 9;
	read_counters(s);
	if (!_i)
		shut_down(s);
	s->counters.usage[USAGE_HOST_WRITES] = 8;
	power_cycle(s, _i);
	if (_i)
		expect_warning(s, "smart.retained", "latest-lost");
	else
		expect_failure(s, "smart.retained", "fell");
}

TEST_EACH(a_2_0_drive_that_spares_one_kind_of_shutdown_is_held_to_that_kind, 2)
{
	struct script *s = script_new();

	set_version(s, 2, 0);
	script_start(s);
	if (_i) {
		shut_down(s);
	} else {
		write_register(s, REGISTER_NSSD, NSSD_NORMAL);
		csts(s, COMPLETE | CSTS_ST);
	}
	power_cycle(s, 0);
	shut_down(s);
	power_cycle(s, 1);
	if (_i)
		expect_failure(s, SAFE, "over-counted");
	else
		expect_no_failure(s);
}

TEST_EACH(a_cut_is_safe_only_with_every_controller_shut_down, 2)
{
	struct script *s = script_new();

	s->run.controllers = 2;
	script_start(s);
	for (s->controller = _i; s->controller >= 0; s->controller--)
		shut_down(s);
	s->controller = 0;
	power_cycle(s, 1);
	if (_i)
		expect_failure(s, SAFE, "over-counted");
	else
		expect_no_check(s, SAFE);
}

TEST_EACH(stays_awake_demands_the_count_if_the_wake_began_at_10b, 2)
{
	struct script *s = script_new();

	s->run.declares.media_returns = DECLARED_NO;
	(_i ? begin_shutdown : shut_down)(script_start(s));
	ask(s, firmware_log(true), 0);
	if (_i)
		csts(s, COMPLETE);
	power_cycle(s, 0);
	if (_i)
		expect_pass(s, WAKE);
	else
		expect_failure(s, WAKE, "not-counted");
}

static const struct {
	uint8_t opcode;
	uint32_t nsid;
	uint32_t cdw10;
	bool wakes;
} ish_commands[] = {
	{ nvme_admin_dev_self_test, 1, NVME_DST_STC_SHORT, true },
	{ nvme_admin_dev_self_test, 0, NVME_DST_STC_SHORT, false },
	{ nvme_admin_dev_self_test, 1, NVME_DST_STC_ABORT, false },
	{ nvme_admin_security_recv, 0, 0, false },
	{ nvme_admin_fw_download, 0, 0, false },
	{ nvme_admin_format_nvm, 1, 0, true },
};

TEST_EACH(a_command_that_can_do_without_the_media_demands_no_count, COUNT_OF(ish_commands))
{
	struct script *s = script_new();
	struct oob_request_event request = firmware_log(true);

	request.opcode = ish_commands[_i].opcode;
	request.nsid = ish_commands[_i].nsid;
	request.word0 = ish_commands[_i].cdw10;
	s->run.declares.media_returns = DECLARED_NO;
	shut_down(script_start(s));
	ask(s, request, 0);
	power_cycle(s, 0);
	if (ish_commands[_i].wakes)
		expect_failure(s, WAKE, "not-counted");
	else
		expect_no_check(s, WAKE);
}

TEST_EACH(a_declared_return_time_forbids_the_count_once_it_has_passed, 2)
{
	struct script *s = script_new();

	s->run.declares.media_returns = DECLARED_YES;
	s->run.declares.media_returns_within_ns = 50 * MS;
	wake(script_start(s));
	pass_time(s, _i ? 51 * MS : 45 * MS);
	power_cycle(s, 1);
	if (_i)
		expect_failure(s, WAKE, "over-counted");
	else
		expect_pass(s, WAKE);
}

TEST_EACH(the_count_stands_still_without_a_cut, 2)
{
	struct script *s = started();

	read_counters(s);
	ck_assert_uint_eq(tally_of(s, ONLY).checks, 0);
	restart(s);
	s->counters.unsafe_shutdowns += (u128)_i;
	read_counters(s);
	if (_i)
		expect_failure(s, ONLY, "moved");
	else
		expect_pass(s, ONLY);
}

TEST(a_wrong_step_of_power_cycles_is_the_fault_of_the_rig)
{
	struct script *s = started();
	const struct case_result *result;

	shut_down(s);
	s->counters.power_cycles++;
	power_cycle(s, 1);
	result = end_case(s);
	ck_assert_int_eq(result->verdict, VERDICT_ERROR);
	assert_contains(result->reason, "from 100 to 102 across 1 cut ");
	ck_assert_uint_eq(result->finding_count, 0);
	script_free(s);
}

TEST(a_cut_at_the_instant_that_10b_was_seen_is_after_it)
{
	struct script *s = started();

	shut_down(s);
	s->now_ns--;
	power_cycle(s, 0);
	expect_pass(s, SAFE);
}

TEST_EACH(a_count_that_falls_is_laid_to_the_counter_whatever_the_cut, COUNT_OF(cuts))
{
	struct script *s = started();

	cuts[_i].before_cut(s);
	power_cycle(s, -17);
	assert_contains(finding_of(s, UNSAFE)->message, "never fall");
	ck_assert_uint_eq(judge_case_so_far(s->judge)->finding_count, 1);
	expect_failure(s, UNSAFE, "count-fell");
}

TEST_EACH(a_controller_that_the_bench_does_not_list_may_make_a_cut_unsafe, 3)
{
	struct script *s = script_new();

	s->covers = SAFE;
	s->identify[offsetof(struct nvme_id_ctrl, cmic)] = NVME_CTRL_CMIC_MULTI_CTRL;
	if (_i == 1)
		s->identity.cap &= ~CAP_CPS_WIDE;
	script_start(s);
	if (_i == 2) {
		shut_down(s);
		power_cycle(s, 0);
	}
	shut_down(s);
	power_cycle(s, 1);
	if (_i) {
		expect_failure(s, SAFE, "over-counted");
	} else {
		assert_contains(tally_of(s, SAFE).reason, "does not list");
		expect_no_check(s, SAFE);
	}
}

TEST_EACH(a_drive_that_aborts_nothing_skips_the_rule_on_aborts, 2)
{
	struct script *s = started();

	begin_shutdown(s);
	ask(s, firmware_log(false), 0);
	ck_assert_ptr_null(judge_why_none_applies(s->judge, ABORT));
	csts(s, COMPLETE);
	ask(s, firmware_log(false), 0);
	if (_i) {
		ask(s, firmware_log(false), STATUS_MEDIA_NOT_READY);
		ck_assert_ptr_null(judge_why_none_applies(s->judge, ABORT));
		expect_no_failure(s);
	} else {
		expect_skip(s, ABORT, "aborts none");
	}
}

TEST(a_cut_right_after_the_read_that_first_showed_10b_is_safe)
{
	struct script *s = started();
	int64_t read_ns;
	int64_t switched_ns;

	begin_shutdown(s);
	pass_time(s, 400 * MS);
	read_ns = s->now_ns + 1;
	csts(s, COMPLETE);
	switched_ns = s->now_ns + 1;
	set_line(s, WIRE_MAIN_POWER, false);
	/* The very next read finds the link dead, so its span begins with that earlier read. */
	judge_event(s->judge, &(struct event){ .kind = EVENT_CSTS,
					       .when = { read_ns, s->now_ns },
					       .watched_ns = s->now_ns,
					       .csts = { CSTS_DEAD_LINK } });
	judge_event(s->judge, &(struct event){ .kind = EVENT_POWER,
					       .when = { switched_ns, s->now_ns },
					       .watched_ns = s->now_ns });
	power_on(s);
	enable(s);
	s->counters.power_cycles++;
	s->counters.unsafe_shutdowns++;
	read_counters(s);
	expect_failure(s, SAFE, "over-counted");
}

TEST_EACH(a_cut_before_rdy_has_to_count_once_an_nvme_2_1_drive_can_have_seen_the_enable, 3)
{
	struct script *s = script_new();

	if (_i == 2)
		set_version(s, 2, 0);
	shut_down(script_start(s));
	disable(s);
	pass_time(s, 200 * MS);
	write_register(s, NVME_REG_CC, CC_EN);
	pass_time(s, _i == 1 ? 5 * MS : 50 * MS);
	power_cycle(s, 0);
	if (_i)
		expect_warning(s, UNSAFE, "idle-not-counted");
	else
		expect_failure(s, UNSAFE, "not-counted");
}
