/* The whole drive: fill, mixed loads, random waits and the campaign `soak`. */
#include "harness/util/bytes.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

#define BLOCKS 30000
#define SMALL "blocks: 30000, io_time: 5ms"

static int64_t data_count(const struct run *run, const char *key)
{
	return json_object_get_int64(
		json_object_object_get(json_at(run->results, "/slots/0/data"), key));
}

static const char *const legal_drives[] = {
	SMALL,
	SMALL ", deallocate: ones, controllers: 2, io_queues: 2, queue_entries: 16, mdts: 1",
	SMALL ", deallocate: ignored, write_cache: false",
	SMALL ", deallocate: none, write_zeroes: false, revision: \"1.4\"",
};

TEST_EACH(the_soak_fills_once_checks_every_block_and_fails_no_legal_drive, COUNT_OF(legal_drives))
{
	struct run run = run_virtual("soak", legal_drives[_i], _i + 1);

	assert_exit(run.outcome, 0);
	ck_assert_int_eq(data_count(&run, "fills"), 1);
	ck_assert_int_gt(data_count(&run, "blocks_written"), BLOCKS);
	ck_assert_int_gt(data_count(&run, "blocks_checked"), BLOCKS);
	ck_assert_int_eq(data_count(&run, "blocks_bad"), 0);
	ck_assert_int_ge(data_count(&run, "cuts_under_load"), 16);
}

static const char *const faults[][2] = {
	{ "data.atomic", "/soak-cold-block" },
	{ "data.atomic", "/soak-nearly-full" },
	{ "data.atomic", "/soak-high-depth" },
	{ "data.durable", "/soak-stale-mapping" },
	{ "data.deallocate", "" },
	{ "data.deallocate", "/flushed" },
	{ "data.write-zeroes", "" },
	{ "data.write-zeroes", "/cut" },
};

TEST_EACH(the_soak_catches_each_fault_of_the_mapping_and_maps_it, COUNT_OF(faults))
{
	struct run run = run_virtual(
		"soak",
		test_keep(must_format(SMALL ", faults: [%s%s]", faults[_i][0], faults[_i][1])), 1);

	ck_assert_str_eq(rule_verdict(&run, faults[_i][0]), "fail");
	ck_assert_int_gt(
		json_object_get_int64(json_at(run.results, "/slots/0/data/bad_regions/0/bad")), 0);
	assert_contains(test_read(test_keep(must_format("%s/report.html", run.out)), NULL),
			"where the bad blocks lie");
}

TEST(a_cut_meets_1024_writes_on_another_controller)
{
	const char *steps = "steps: [load: {writes: endless, area: all, depth: 256, queues: 4, "
			    "controller: 1},\n"
			    "  wait: {from: 1ms, to: 9ms}, power: off, power: on]";
	struct run run = run_virtual(test_write("deep.yaml", steps), SMALL ", controllers: 2", 1);

	assert_exit(run.outcome, 0);
	assert_contains(timeline_text(&run), "\"controller\":1,\"depth\":256");
	assert_contains(timeline_text(&run), "\"most_in_flight\":1024");
}

TEST(a_slow_fill_and_read_back_show_their_progress)
{
	const char *path = test_write("fill.yaml", "steps: [fill, read-back: all]");
	struct run run = run_virtual(path, "blocks: 30000, io_time: 1s, mdts: 3", 1);

	ck_assert_int_eq(data_count(&run, "blocks_checked"), BLOCKS);
	assert_contains(run.outcome.out, "bay: fill ");
	assert_contains(timeline_text(&run), "\"job\":\"read-back\"");
}

TEST(a_star_does_not_select_the_soak)
{
	struct run run = run_virtual("*/fill", "", 1);

	assert_exit(run.outcome, 2);
	assert_exit(run_virtual("soak/fi*", SMALL, 1).outcome, 0);
}

static int64_t good_blocks_after(const char *text)
{
	const char *line = strstr(text, "{\"event\":\"read-back\"");
	struct json_object *event =
		parse_json(test_keep(must_format("%.*s", (int)strcspn(line, "\n"), line)));

	return json_number_at(event, "/intact") + json_number_at(event, "/legally_old");
}

/* The run is cut off as by a crash: in its fill; or, on a faulty drive, in its third case. */
TEST_EACH(a_resumed_soak_fills_again_says_so_and_still_checks_every_block, 2)
{
	const char *bench =
		virtual_bench(_i ? SMALL ", faults: [data.atomic/soak-cold-block]" : SMALL);
	const char *out = test_path("out");
	struct run run = run_in(out, lastgasp("run", "soak", "--bench", bench, "--out", out));
	const char *text = timeline_text(&run);
	const char *at = strstr(strstr(text, _i ? "\"soak/deep-queues\"" : "\"soak/fill\""),
				"{\"event\":\"load-end\"");
	const char *resumed;

	test_write_bytes("out/bay/timeline.jsonl", text, (size_t)(at - text));
	run = run_in(out, lastgasp("run", "soak", "--bench", bench, "--out", out, "--resume"));
	assert_exit(run.outcome, _i);
	ck_assert_int_eq(data_count(&run, "fills"), _i ? 2 : 1);
	assert_contains(run.outcome.out,
			"did not know what the scratch area held, so it filled it again");
	assert_contains(json_text_at(run.results, "/slots/0/notes"), "filled it again");
	resumed = strstr(timeline_text(&run), "{\"event\":\"resume\"");
	ck_assert_int_eq(count_occurrences(resumed, "\"refill\":true"), 2);
	if (_i)
		assert_contains(resumed, "{\"event\":\"bad-region\"");
	else
		ck_assert_int_eq(good_blocks_after(strstr(resumed, "\"soak/check-everything\"")),
				 BLOCKS);
}
