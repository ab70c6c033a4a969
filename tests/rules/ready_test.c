/* RDY after a disable and a restart, and the media after RDY. */
#include "tests/rules/script.h"

#define SHUT_DOWN_AND_DISABLED (2U << 2)

static void read_gets(struct script *s, uint16_t status)
{
	complete(s,
		 submit(s, (struct submit_event){ .queue = 1, .opcode = nvme_cmd_read, .nsid = 1 }),
		 status, 0);
}

/* CAP.TO is 5 s and CRWMT is 2 s. */
TEST_EACH(a_disable_is_held_to_cap_to_and_not_to_crwmt, 2)
{
	struct script *s = script_new();

	s->identity.cap = (s->identity.cap & ~(UINT64_C(0xff) << 24)) | 10U << 24;
	script_start(s);
	write_register(s, NVME_REG_CC, 0);
	pass_time(s, (_i ? 15 : 3) * NS_PER_S);
	csts(s, DISABLED);
	if (_i)
		expect_failure(s, "ready.disable", "too-slow");
	else
		expect_pass(s, "ready.disable");
}

TEST_EACH(rdy_may_stay_in_a_subsystem_shutdown_only_without_nsses, 2)
{
	struct script *s = script_new();

	if (!_i) {
		set_version(s, 2, 0);
		s->identity.cap &= ~CAP_NSSES;
	}
	script_start(s);
	write_register(s, REGISTER_NSSD, NSSD_NORMAL);
	csts(s, COMPLETE | CSTS_ST);
	write_register(s, NVME_REG_CC, 0);
	pass_time(s, 10 * NS_PER_S);
	if (_i)
		expect_failure(s, "ready.disable", "in-subsystem-shutdown");
	else
		expect_no_check(s, "ready.disable");
}

TEST_EACH(shst_has_to_clear_before_rdy_rises_in_a_one_write_restart, 2)
{
	struct script *s = started();

	disable(s);
	request_shutdown(s, false);
	csts(s, SHUT_DOWN_AND_DISABLED);
	write_register(s, NVME_REG_CC, CC_EN);
	pass_time(s, 50 * MS);
	csts(s, _i ? COMPLETE : READY);
	if (_i)
		expect_failure(s, "shutdown.restart", "ready-in-shutdown");
	else
		expect_pass(s, "shutdown.restart");
}

/* A plain drive; one with no ready modes; an OCP drive; one that logs its failure. */
TEST_EACH(the_namespace_has_to_be_ready_with_rdy, 4)
{
	struct script *s = script_new();

	if (_i == 1) {
		set_version(s, 1, 4);
		s->identity.cap &= ~CAP_CRMS;
	}
	if (_i == 2)
		s->run.declares.ocp = DECLARED_YES;
	script_start(s);
	read_gets(s, NVME_SC_NS_NOT_READY);
	if (_i == 3)
		put(s, (struct event){ .kind = EVENT_LOG_ENTRY,
				       .log_entry = { .revision = 2, .code = 0x0b } });
	read_log(s);
	if (_i == 0)
		expect_failure(s, "ready.media", "not-ready");
	else if (_i == 3)
		expect_warning(s, "ready.media", "failed-start");
	else
		expect_no_check(s, "ready.media");
}

TEST_EACH(with_crime_the_namespace_has_until_crwmt, 2)
{
	struct script *s = started();

	disable(s);
	write_register(s, NVME_REG_CC, CC_EN | CC_CRIME);
	csts(s, READY);
	pass_time(s, (_i ? 2100 : 1900) * MS);
	read_gets(s, NVME_SC_NS_NOT_READY);
	read_gets(s, NVME_SC_SUCCESS);
	read_log(s);
	if (_i)
		expect_failure(s, "ready.media", "late-unlogged");
	else
		expect_pass(s, "ready.media");
}

TEST_EACH(a_controller_reset_may_clear_crime_but_a_later_write_has_to_set_it, 2)
{
	struct script *s = script_new();

	s->identity.cap |= CAP_CRMS;
	script_start(s);
	write_register(s, NVME_REG_CC, CC_CRIME);
	csts(s, DISABLED);
	if (_i)
		write_register(s, NVME_REG_CC, CC_CRIME);
	put(s, (struct event){ .kind = EVENT_REGISTER_READ, .reg = { NVME_REG_CC, 0 } });
	ck_assert_int_eq(finding_of(s, "ready.timeouts") != NULL, _i);
	script_free(s);
}
