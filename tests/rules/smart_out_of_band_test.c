#include "tests/rules/script.h"

#include "harness/pages/smart.h"

#define RULE "smart.same-out-of-band"

static void read_out_of_band(struct script *s, int excess, uint32_t offset)
{
	struct oob_request_event request = firmware_log(false);
	uint8_t page[SMART_BYTES] = { 0 };

	request.word0 = (request.word0 & ~0xffU) | NVME_LOG_LID_SMART;
	request.cdw12 = offset;
	put_le128(page + offsetof(struct nvme_smart_log, power_cycles), s->counters.power_cycles);
	put_le128(page + offsetof(struct nvme_smart_log, unsafe_shutdowns),
		  s->counters.unsafe_shutdowns + (u128)excess);
	respond(s, (struct oob_response_event){ .id = send_request(s, request),
						.data = { page, sizeof(page) } });
}

TEST_EACH(the_count_out_of_band_is_the_one_in_band, 2)
{
	struct script *s = started();

	read_out_of_band(s, _i, 0);
	read_counters(s);
	if (_i)
		expect_failure(s, RULE, "differs");
	else
		expect_pass(s, RULE);
}

TEST(a_read_just_before_a_cut_is_compared_with_the_reading_before_it)
{
	struct script *s = started();

	read_out_of_band(s, 0, 0);
	power_cycle(s, 1);
	expect_pass(s, RULE);
}

TEST(a_read_from_an_offset_is_not_taken_for_the_start_of_the_log)
{
	struct script *s = started();

	read_out_of_band(s, 1, 4);
	read_counters(s);
	expect_no_check(s, RULE);
}

TEST_EACH(a_count_may_lag_until_the_drive_has_started_but_not_run_ahead, 2)
{
	struct script *s = started();

	cut(s);
	power_on(s);
	pass_time(s, 2 * NS_PER_S);
	ask(s, identify_controller(false), 0);
	read_out_of_band(s, 2 * _i, 0);
	enable(s);
	s->counters.unsafe_shutdowns++;
	read_counters(s);
	if (_i)
		expect_failure(s, RULE, "differs");
	else
		expect_warning(s, RULE, "lags");
}
