#include "tests/virtual/bay_bus.h"

static void keep_running(struct bay *bay)
{
	bay_wait(bay, MS);
}

static void begin_shutdown(struct bay *bay)
{
	bay_request_shutdown(bay, NORMAL);
}

static void almost_shut_down(struct bay *bay)
{
	begin_shutdown(bay);
	bay_wait(bay, bay->settings.shutdown_time_ns - bay->settings.hold_up_time_ns / 2);
}

static void shut_down(struct bay *bay)
{
	bay_shut_down(bay, ABRUPT);
}

static void be_refused(struct bay *bay)
{
	shut_down(bay);
	ck_assert_int_eq(bay_probe_media(bay, false), GOT_MEDIA_NOT_READY);
}

static void ask_for_smart(struct bay *bay)
{
	shut_down(bay);
	bay_exchange(bay, log_request(0x02, true));
}

static void wake(struct bay *bay)
{
	shut_down(bay);
	ck_assert_int_eq(bay_probe_media(bay, true), GOT_SUCCESS);
}

static void wake_and_restart(struct bay *bay)
{
	wake(bay);
	bay_restart(bay);
}

static void wake_and_shut_down_again(struct bay *bay)
{
	wake_and_restart(bay);
	shut_down(bay);
}

static void finish_epf(struct bay *bay)
{
	bay_fetch(bay, set_feature_command(0x1b, MODE_EPF));
	bay_pin(bay, VIRTUAL_PIN_PLN, true);
	bay_wait(bay, NS_PER_S);
}

static const struct {
	const char *fault;
	void (*before_cut)(struct bay *bay);
	int count;
	int events;
	uint8_t cause;
} cuts[] = {
	{ NULL, keep_running, 1, 1, 0 },
	{ NULL, begin_shutdown, 1, 1, 0 },
	{ NULL, almost_shut_down, 1, 1, 0 },
	{ NULL, shut_down, 0, 0, 0 },
	{ NULL, be_refused, 0, 0, 0 },
	{ NULL, ask_for_smart, 0, 0, 0 },
	{ NULL, wake, 1, 1, 1 },
	{ NULL, wake_and_restart, 1, 1, 0 },
	{ NULL, wake_and_shut_down_again, 0, 0, 0 },
	{ NULL, finish_epf, 1, 1, 0 },
	{ "smart.counts-unsafe", keep_running, 0, 0, 0 },
	{ "smart.counts-unsafe/during-shutdown", begin_shutdown, 0, 0, 0 },
	{ "smart.counts-unsafe/after-epf", finish_epf, 0, 0, 0 },
	{ "smart.spares-safe", shut_down, 1, 1, 0 },
	{ "smart.spares-safe/wake-survives-restart", wake_and_shut_down_again, 1, 1, 0 },
	{ "smart.abort-keeps-media-down", be_refused, 1, 1, 0 },
	{ "smart.ish-wake", wake, 2, 1, 1 },
	{ "smart.ish-wake/uncounted", wake, 0, 0, 0 },
	{ "ish.non-media/wakes-media", ask_for_smart, 1, 1, 0 },
	{ "pel.event-per-count", keep_running, 1, 2, 0 },
	{ "pel.oob-bit", wake, 1, 1, 0 },
	{ "pel.oob-bit/survives-reset", wake_and_restart, 1, 1, 1 },
	{ "pel.reserved-zero", keep_running, 1, 1, 0x80 },
};

TEST_EACH(a_cut_is_counted_and_logged_by_the_state_that_it_finds, COUNT_OF(cuts))
{
	struct bay *bay = bay_open_with(cuts[_i].fault);
	struct unsafe_event event;

	cuts[_i].before_cut(bay);
	ck_assert_int_eq(bay_count_after_cut(bay), cuts[_i].count);
	event = bay_unsafe_event(bay);
	ck_assert(event.log_chains);
	ck_assert_int_eq(event.found, cuts[_i].events);
	ck_assert_int_eq((int)event.count, cuts[_i].count);
	ck_assert_uint_eq(event.cause, cuts[_i].cause);
}

TEST_EACH(media_that_returns_makes_only_a_prompt_cut_unsafe, 2)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;

	settings.media_returns = 1;
	bay = bay_open(&settings);
	wake(bay);
	bay_wait(bay, settings.return_time_ns - _i);
	ck_assert_int_eq(bay_count_after_cut(bay), _i);
}

TEST(a_cut_is_unsafe_while_another_controller_runs)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;

	settings.controllers = 2;
	bay = bay_open(&settings);
	shut_down(bay);
	ck_assert_int_eq(bay_count_after_cut(bay), 1);
}

TEST(an_nvme_1_4_drive_spares_a_cut_at_01b_and_logs_revision_1)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;

	settings.revision = VIRTUAL_1_4;
	bay = bay_open(&settings);
	begin_shutdown(bay);
	ck_assert_int_eq(bay_count_after_cut(bay), 0);
	ck_assert_int_eq(bay_count_after_cut(bay), 1);
	ck_assert_uint_eq(bay_unsafe_event(bay).revision, 1);
	ck_assert_uint_eq(bay_unsafe_event(bay).data_bytes, 20);
}

TEST_EACH(the_count_carries_past_64_bits_unless_it_is_faulty, 2)
{
	struct virtual_settings settings = bay_settings(_i ? "smart.counts-unsafe/carry-64" : NULL);
	struct bay *bay;

	settings.unsafe_shutdowns = UINT64_MAX;
	bay = bay_open(&settings);
	bay_power_cycle(bay);
	ck_assert(bay_unsafe_shutdowns(bay) == (_i ? 0 : (u128)1 << 64));
}

TEST_EACH(a_full_log_drops_its_oldest_events_in_either_order, 2)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct unsafe_event event;
	struct bay *bay;

	settings.event_capacity = settings.old_events = 16;
	settings.oldest_event_first = _i;
	settings.vendor_bytes = 7;
	bay = bay_open(&settings);
	for (int i = 0; i < 20; i++)
		bay_power_cycle(bay);
	event = bay_unsafe_event(bay);
	ck_assert(event.log_chains);
	ck_assert_uint_eq(event.events_in_log, 16);
	ck_assert_int_eq((int)event.count, _i ? 13 : 20);
}

TEST(a_context_must_be_established_once_and_its_generation_follows_the_events)
{
	struct bay *bay = bay_open_with(NULL);
	uint16_t generation;

	ck_assert_int_eq(bay_run(bay, ADMIN_QUEUE, log_command(0x0d, 0, 512)).status,
			 GOT_SEQUENCE_ERROR);
	generation = get_le16(bay_fetch(bay, log_command(0x0d, 1, 512)) + 372);
	ck_assert_int_eq(bay_run(bay, ADMIN_QUEUE, log_command(0x0d, 1, 512)).status,
			 GOT_SEQUENCE_ERROR);
	ck_assert_uint_eq(bits_of(get_le32(bay_fetch(bay, log_command(0x0d, 3, 4)) + 374), 18, 16),
			  5);
	bay_fetch(bay, log_command(0x0d, 2, 4));
	ck_assert_uint_eq(get_le16(bay_fetch(bay, log_command(0x0d, 1, 512)) + 372), generation);
	bay_restart(bay);
	ck_assert_uint_eq(get_le16(bay_fetch(bay, log_command(0x0d, 1, 512)) + 372),
			  generation + 1);
}
