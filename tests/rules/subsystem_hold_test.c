/* What may end a subsystem shutdown. */
#include "tests/rules/script.h"

#define SUBSYSTEM "shutdown.subsystem"
#define NSSRO (1U << 4)

static struct script *shutting_down(uint32_t nssro)
{
	struct script *s = started();

	write_register(s, REGISTER_NSSD, NSSD_NORMAL);
	csts(s, OCCURRING | CSTS_ST | nssro);
	return s;
}

TEST_EACH(a_controller_reset_may_not_end_it_even_at_01b, 2)
{
	struct script *s = shutting_down(_i ? NSSRO : 0);

	write_register(s, NVME_REG_CC, 0);
	csts(s, _i ? NSSRO : DISABLED);
	expect_failure(s, SUBSYSTEM, "cleared");
}

/* NSSRO stays clear; is newly set; was set before too. */
TEST_EACH(perst_may_end_it_if_the_drive_makes_that_a_subsystem_reset, 3)
{
	struct script *s = shutting_down(_i == 2 ? NSSRO : 0);

	csts(s, COMPLETE | CSTS_ST | (_i == 2 ? NSSRO : 0));
	set_line(s, WIRE_PERST, true);
	csts(s, CSTS_DEAD_LINK);
	set_line(s, WIRE_PERST, false);
	link_up(s);
	csts(s, _i ? NSSRO : DISABLED);
	if (_i)
		expect_pass(s, SUBSYSTEM);
	else
		expect_failure(s, SUBSYSTEM, "cleared");
}
