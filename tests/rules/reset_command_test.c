#include "tests/rules/script.h"

#define RULE "oob.reset-command"

static void send_reset(struct script *s, bool works)
{
	give_up(s, send_request(s, mi_request_of(OOB_MI, MI_OPCODE_RESET)));
	if (!works) {
		put(s, (struct event){ .kind = EVENT_LINK, .link.cc = CC_EN });
		return;
	}
	csts(s, CSTS_DEAD_LINK);
	link_up(s);
	csts(s, CSTS_NSSRO);
	pass_time(s, MS);
}

TEST(a_reset_command_that_resets_passes)
{
	struct script *s = started();

	send_reset(s, true);
	expect_pass(s, RULE);
}

TEST_EACH(one_that_has_no_effect_warns_and_a_second_fails, 2)
{
	struct script *s = started();

	send_reset(s, false);
	if (!_i) {
		expect_warning(s, RULE, "ignored");
		return;
	}
	end_case(s);
	begin_case(s, "again", "");
	send_reset(s, false);
	expect_failure(s, RULE, "ignored");
}
