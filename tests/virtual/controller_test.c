#include "tests/virtual/bay.h"

TEST(the_bar_sizes_and_is_cleared_by_a_power_cycle)
{
	struct bay *bay = bay_open_with(NULL);

	ck_assert_uint_eq(virtual_drive_config_read(bay->drive, 0, 0x08, 4) >> 8, 0x010802);
	virtual_drive_config_write(bay->drive, 0, 0x10, 4, UINT32_MAX);
	ck_assert_uint_eq(virtual_drive_config_read(bay->drive, 0, 0x10, 4), 0xffffc000);
	bay_power_cycle(bay);
	ck_assert_uint_eq(virtual_drive_config_read(bay->drive, 0, 0x10, 4), 0);
}

TEST(registers_read_as_all_ones_once_the_capacitors_are_empty)
{
	struct bay *bay = bay_open_with(NULL);

	bay_pin(bay, VIRTUAL_PIN_MAIN_POWER, false);
	bay_wait(bay, bay->settings.hold_up_time_ns - 1);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), 1);
	bay_wait(bay, 1);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), UINT32_MAX);
	ck_assert_uint_eq(virtual_drive_config_read(bay->drive, 0, 0, 2), UINT16_MAX);
}

TEST(identify_reports_the_settings)
{
	struct bay *bay = bay_open_with(NULL);
	const uint8_t *page = bay_fetch(bay, identify_command(1));

	ck_assert_mem_eq(page + 4, VIRTUAL_SERIAL "       ", 20);
	ck_assert_uint_eq(get_le32(page + 80), 0x00020100);
	ck_assert_uint_eq(get_le32(page + 88), 1000000);
	ck_assert_uint_eq(page[110], 0x03);
	/* EPFRT 20 x 100 ms, FQVT 10 x 10 ms, EPFVT 20 x 1 ms; nothing in state 2. */
	ck_assert_mem_eq(page + 2048 + 23, "\x14\x0a\x14\x45\x03", 5);
	ck_assert_mem_eq(page + 2048 + 64 + 23, "\0\0\0\0\0", 5);
	page = bay_fetch(bay, identify_command(0));
	ck_assert_uint_eq(get_le64(page), VIRTUAL_BLOCKS);
	ck_assert_uint_eq(page[130], 12);
}

TEST(a_quick_command_overtakes_a_slow_one_and_shows_that_it_was_fetched)
{
	struct bay *bay = bay_open_with(NULL);
	uint16_t slow = bay_submit(bay, ADMIN_QUEUE, log_command(0x03, 0, 512));
	uint16_t quick = bay_submit(bay, ADMIN_QUEUE, identify_command(1));
	struct bay_completion first = bay_reap(bay, ADMIN_QUEUE, MS);

	ck_assert_uint_eq(first.id, quick);
	ck_assert_uint_eq(first.sq_head, bay->functions[0].queues[ADMIN_QUEUE].tail);
	ck_assert_uint_eq(bay_reap(bay, ADMIN_QUEUE, 30 * MS).id, slow);
}

TEST(a_full_completion_queue_holds_completions_back_and_loses_none)
{
	struct bay *bay = bay_open_with(NULL);
	const int count = 3 * BAY_QUEUE_ENTRIES;

	for (int i = 0; i < count; i++)
		bay_submit(bay, IO_QUEUE, io_command(0x02, 0, 1, 0));
	bay_wait(bay, NS_PER_S);
	for (int i = 0; i < count; i++)
		ck_assert_int_eq(bay_reap(bay, IO_QUEUE, 0).status, GOT_SUCCESS);
	ck_assert_int_eq(bay_reap(bay, IO_QUEUE, NS_PER_S).status, GOT_NOTHING);
}

TEST(deleting_a_queue_aborts_its_commands)
{
	struct bay *bay = bay_open_with(NULL);

	bay_submit(bay, IO_QUEUE, io_command(0x00, 0, 1, 0));
	ck_assert_int_eq(
		bay_run(bay, ADMIN_QUEUE, (struct bay_command){ 0x04, 0, { [10] = 1 } }).status,
		0x10c);
	bay_fetch(bay, (struct bay_command){ 0x00, 0, { [10] = 1 } });
	ck_assert_int_eq(bay_reap(bay, IO_QUEUE, 0).status, 0x08);
}

TEST_EACH(a_shutdown_passes_through_01b_and_takes_its_time, 2)
{
	struct bay *bay = bay_open_with(NULL);

	bay_request_shutdown(bay, _i ? ABRUPT : NORMAL);
	bay_wait(bay, 400 * MS - 1);
	ck_assert_int_eq(bay_shst(bay), 1);
	bay_wait(bay, 1);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), 0x09);
	ck_assert_int_eq(bay->shutdown_took_ns, 400 * MS);
	ck_assert_int_eq(bay_run(bay, ADMIN_QUEUE, identify_command(1)).status, GOT_NOTHING);
	bay_write(bay, REG_CC, 0);
	ck_assert_int_eq(bay_shst(bay), 0);
}

TEST(jitter_never_carries_a_shutdown_past_an_rtd3e_that_its_nominal_time_keeps)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;
	int64_t shortest_ns = NEVER_NS;

	settings.jitter_percent = 90;
	settings.shutdown_time_ns = 950 * MS;
	bay = bay_open(&settings);
	for (int i = 0; i < 50; i++) {
		ck_assert_int_le(bay_shut_down(bay, NORMAL), settings.rtd3e_ns);
		shortest_ns = min_i64(shortest_ns, bay->shutdown_took_ns);
		bay_restart(bay);
	}
	ck_assert_int_lt(shortest_ns, 400 * MS);
}

TEST(a_shutdown_time_above_rtd3e_really_happens)
{
	struct virtual_settings settings = bay_settings(NULL);

	settings.shutdown_time_ns = 3 * NS_PER_S;
	ck_assert_int_eq(bay_shut_down(bay_open(&settings), NORMAL), 3 * NS_PER_S);
}

TEST_EACH(a_reset_at_01b_ends_the_shutdown_or_not_as_chosen, 2)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;

	settings.shutdown_survives_reset = _i;
	bay = bay_open(&settings);
	bay_request_shutdown(bay, NORMAL);
	bay_write(bay, REG_CC, 0);
	bay_wait(bay, NS_PER_S);
	ck_assert_int_eq(bay_shst(bay), _i ? 2 : 0);
	bay_enable(bay);
	ck_assert_int_eq(bay_shst(bay), 0);
}

TEST(a_subsystem_shutdown_reaches_every_controller_and_only_a_subsystem_reset_ends_it)
{
	struct virtual_settings settings = bay_settings(NULL);
	struct bay *bay;

	settings.controllers = 2;
	bay = bay_open(&settings);
	bay_write(bay, REG_NSSD, 0x4e726d6c);
	bay->function = 1;
	bay_write(bay, REG_CC, 0);
	bay_wait(bay, NS_PER_S);
	bay_write(bay, REG_CC, 0x00460001);
	bay_wait(bay, NS_PER_S);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), 0x48);
	bay_write(bay, REG_NSSR, 0x4e564d65);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), UINT32_MAX);
	bay_take(bay);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), 0x10);
}

TEST(perst_takes_the_link_down_and_resets_the_controller)
{
	struct bay *bay = bay_open_with(NULL);

	bay_shut_down(bay, NORMAL);
	bay_pin(bay, VIRTUAL_PIN_PERST, true);
	bay_take(bay);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), UINT32_MAX);
	bay_pin(bay, VIRTUAL_PIN_PERST, false);
	bay_take(bay);
	ck_assert_uint_eq(bay_read(bay, REG_CSTS), 0);
}
