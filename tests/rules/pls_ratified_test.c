/* The edge cases of Power Loss Signaling in which a clause decides between two verdicts. */
#include "harness/spec/signaling.h"
#include "tests/rules/pls_script.h"

#define CONFIG "pls.config"
#define AT_ONCS 520
#define SELECT_SAVED 2
#define SELECT_CAPABILITIES 3

static void get_selected(struct script *s, uint32_t select, uint32_t value)
{
	struct submit_event command = { .opcode = nvme_admin_get_features,
					.cdw10 = FEATURE_PLS_CONFIG | select << 8 };

	complete(s, submit(s, command), 0, value);
}

TEST_EACH(without_pla_only_a_given_or_a_long_entry_time_fails_a_drive, 3)
{
	struct script *s = pls_new();

	s->run.has_pla = false;
	s->run.pls_entry_given = _i == 1;
	set_line(start_in_mode(s, PLSM_EPF), WIRE_PLN, true);
	pass_time(s, _i == 2 ? 3 * NS_PER_S : 50 * MS);
	complete(s, submit_identify(s), 0, 0);
	conclude(s);
	if (_i) {
		expect_failure(s, "epf.stops-fetching", "served");
		return;
	}
	assert_contains(finding_of(s, "epf.stops-fetching")->message, "pls_entry");
	expect_warning(s, "epf.stops-fetching", "served");
}

TEST(a_disable_after_epf_has_cap_to_though_crwmt_is_shorter)
{
	struct script *s = pls_new();

	s->identity.cap = (s->identity.cap & ~(UINT64_C(0xff) << 24)) | 10U << 24;
	s->identity.crto = 2;
	run_pls_handshake(start_in_mode(s, PLSM_EPF));
	pass_time(s, 100 * MS);
	write_register(s, NVME_REG_CC, 0);
	pass_time(s, 3 * NS_PER_S);
	csts(s, DISABLED);
	expect_pass(conclude(s), "epf.port");
}

TEST_EACH(a_fixed_mode_fails_only_against_the_capabilities, 2)
{
	struct script *s = script_start(pls_new());

	get_selected(s, SELECT_CAPABILITIES, _i ? FEATURE_IS_CHANGEABLE : 0);
	set_feature(s, FEATURE_PLS_CONFIG, PLSM_FQ, STATUS_FEATURE_NOT_CHANGEABLE);
	if (_i)
		expect_failure(s, CONFIG, "refused");
	else
		expect_warning(s, CONFIG, "not-changeable");
}

TEST(the_reserved_mode_is_refused_with_invalid_field)
{
	struct script *s = script_start(pls_new());

	set_feature(s, FEATURE_PLS_CONFIG, 3, NVME_SC_INTERNAL);
	expect_failure(s, CONFIG, "wrong-status");
}

TEST_EACH(a_power_cycle_brings_back_the_saved_mode, 3)
{
	struct script *s = pls_new();

	s->identify[AT_ONCS] = NVME_CTRL_ONCS_SAVE_FEATURES;
	start_in_mode(s, PLSM_FQ);
	get_selected(s, SELECT_CAPABILITIES, FEATURE_IS_SAVEABLE | FEATURE_IS_CHANGEABLE);
	get_selected(s, SELECT_SAVED, PLSM_OFF);
	power_cycle(s, 1);
	get_feature(s, FEATURE_PLS_CONFIG, (uint32_t)_i);
	if (_i == PLSM_OFF)
		expect_pass(s, CONFIG);
	else if (_i == PLSM_FQ)
		expect_warning(s, CONFIG, "not-restored");
	else
		expect_failure(s, CONFIG, "not-restored");
}

TEST(a_mode_that_is_read_as_power_goes_is_the_one_before_the_cut)
{
	struct script *s = pls_new();
	uint64_t id;

	s->identify[AT_ONCS] = NVME_CTRL_ONCS_SAVE_FEATURES;
	start_in_mode(s, PLSM_FQ);
	get_selected(s, SELECT_CAPABILITIES, FEATURE_IS_SAVEABLE | FEATURE_IS_CHANGEABLE);
	get_selected(s, SELECT_SAVED, PLSM_EPF);
	put(s, (struct event){ .kind = EVENT_OOB_REQUEST,
			       .oob_request = mi_request_of(OOB_ADMIN, nvme_admin_set_features) });
	id = submit(s, (struct submit_event){ .opcode = nvme_admin_get_features,
					      .cdw10 = FEATURE_PLS_CONFIG });
	set_line(s, WIRE_MAIN_POWER, false);
	complete(s, id, 0, PLSM_FQ);
	cut(s);
	power_on(s);
	get_feature(s, FEATURE_PLS_CONFIG, PLSM_EPF);
	expect_pass(s, CONFIG);
}

TEST_EACH(pla_may_outlast_a_reset_only_if_pln_was_held, 2)
{
	struct script *s = in_mode(PLSM_FQ);

	enter(s);
	if (_i)
		set_line(s, WIRE_PLN, false);
	pass_time(s, MS);
	disable(s);
	finish_after(s, 50 * MS);
	if (_i)
		expect_failure(s, "fq.aborted", "pla-after-reset");
	else
		expect_no_check(s, "fq.aborted");
}

TEST_EACH(a_shutdown_releases_pla, 3)
{
	struct script *s = in_mode(PLSM_FQ);

	enter(s);
	if (_i == 2)
		shut_down(s);
	else
		begin_shutdown(s);
	finish_after(s, _i ? 50 * MS : 100 * US);
	if (_i == 2)
		expect_failure(s, "fq.aborted", "pla-after-shutdown");
	else if (_i)
		expect_warning(s, "fq.aborted", "pla-in-shutdown");
	else
		expect_pass(s, "fq.aborted");
}

TEST(an_event_that_is_recorded_late_does_not_move_a_shutdown_forward)
{
	struct script *s = in_mode(PLSM_FQ);
	struct span early;

	enter(s);
	begin_shutdown(s);
	early = span_at(s->now_ns);
	pass_time(s, 5 * MS);
	csts(s, COMPLETE);
	judge_event(s->judge, &(struct event){ .kind = EVENT_FRU, .when = early });
	finish_after(s, 100 * US);
	expect_pass(s, "fq.aborted");
}

TEST_EACH(a_fetched_mode_change_is_aborted_in_fq_processing, 2)
{
	struct script *s = in_mode(PLSM_FQ);
	uint64_t id = submit(s, (struct submit_event){ .opcode = nvme_admin_set_features,
						       .cdw10 = FEATURE_PLS_CONFIG,
						       .cdw11 = PLSM_FQ });

	enter(s);
	pass_time(s, MS);
	complete(s, id, _i ? 0 : STATUS_POWER_LOSS, 0);
	finish_after(s, MS);
	if (_i)
		expect_failure(s, "fq.aborts-mode-change", "not-aborted");
	else
		expect_pass(s, "fq.aborts-mode-change");
}

TEST_EACH(a_primitive_that_is_answered_in_fq_is_a_warning_from_nvme_mi_2_1, 2)
{
	struct script *s = pls_new();

	s->identity.mi_minor = (uint8_t)_i;
	run_pls_handshake(start_in_mode(s, PLSM_FQ));
	ask(s, mi_request_of(OOB_PRIMITIVE, MI_PRIMITIVE_GET_STATE), 0);
	pass_time(s, MS);
	if (_i)
		expect_warning(conclude(s), "pls.endpoint-quiet", "primitive-answered");
	else
		expect_skip(conclude(s), "pls.endpoint-quiet", "NVMe-MI 2.1");
}

TEST_EACH(pln_is_ignored_for_as_long_as_rdy_shows_a_controller_reset_in_process, 3)
{
	struct script *s = in_mode(PLSM_EPF);

	write_register(s, NVME_REG_CC, 0);
	pass_time(s, _i == 1 ? 100 * US : 2 * MS);
	if (_i == 2)
		csts(s, DISABLED);
	run_pls_handshake(s);
	if (_i != 2)
		csts(s, DISABLED);
	set_line(s, WIRE_PLN, false);
	restart(s);
	conclude(s);
	if (_i)
		expect_no_failure(s);
	else
		expect_failure(s, "pls.ignored", "pla-asserted");
}
