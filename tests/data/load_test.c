#include <libnvme.h>

#include "tests/support/puppet.h"
#include "tests/support/test.h"

#define FIRST_BLOCK 101

static const struct load_shape plain = { .writes = 40, .depth = 8, .bytes_per_write = 4096 };
static const struct load_shape endless = { .depth = 32, .bytes_per_write = 4096 };

static struct load *try_load(struct puppet *puppet, uint64_t blocks, struct problem *why_not)
{
	struct identify identify = { .has_write_cache = true, .atomic_blocks = 8 };

	puppet_start(puppet);
	return load_new(puppet->controller, &identify, (struct load_area){ 1, FIRST_BLOCK, blocks },
			1, 2, &puppet->clock, &puppet->waiter, &puppet->sink, why_not);
}

static struct puppet *with_load(struct puppet *puppet, uint64_t blocks)
{
	struct problem why_not = { "" };

	puppet->load = try_load(puppet, blocks, &why_not);
	ck_assert_msg(puppet->load, "%s", why_not.text);
	return puppet;
}

static struct load_event run(struct puppet *puppet, struct load_shape shape)
{
	ck_assert(load_start(puppet->load, &shape));
	puppet_take_turns(puppet, 2 * (int)shape.writes);
	ck_assert(!load_running(puppet->load));
	return puppet_event(puppet, EVENT_LOAD_END, -1)->load;
}

static void come_back(struct puppet *puppet)
{
	puppet_reset(puppet);
	controller_forget(puppet->controller);
	puppet_start(puppet);
}

static void cut(struct puppet *puppet)
{
	load_note_cut(puppet->load);
	come_back(puppet);
}

/* It ends the test's load. */
static struct read_back_event read_back(struct puppet *puppet)
{
	ck_assert(load_unread(puppet->load));
	ck_assert(load_read_back(puppet->load, false));
	ck_assert(!load_unread(puppet->load));
	load_free(puppet->load);
	return puppet_event(puppet, EVENT_READ_BACK, -1)->read_back;
}

TEST(a_slow_host_checks_every_block_with_a_turn_for_each_4_kib)
{
	struct read_back_event found[2];
	uint64_t turns[2];

	for (int slow = 0; slow < 2; slow++) {
		struct puppet *puppet = puppet_new();

		puppet_format(puppet, 12);
		with_load(puppet, 1000);
		puppet->slowness_ns = slow * 100 * NS_PER_US;
		run(puppet,
		    (struct load_shape){ .writes = 1000, .depth = 8, .bytes_per_write = 4096 });
		puppet->media[(FIRST_BLOCK + 501) * 4096 + 99] ^= 1;
		turns[slow] = puppet->turns;
		ck_assert(load_read_back(puppet->load, true));
		turns[slow] = puppet->turns - turns[slow];
		found[slow] = puppet_event(puppet, EVENT_READ_BACK, -1)->read_back;
		load_free(puppet->load);
	}
	ck_assert_uint_eq(found[1].blocks[BLOCK_CORRUPT], 1);
	ck_assert_mem_eq(found[0].blocks, found[1].blocks, sizeof(found[0].blocks));
	ck_assert_uint_lt(turns[0], 200);
	ck_assert_uint_ge(turns[1], 1000);
}

static const struct {
	unsigned block_shift;
	uint8_t mdts;
	uint16_t mqes;
	uint64_t blocks;
	uint32_t asked_bytes;
	uint32_t given_bytes;
} geometries[] = {
	{ 9, 0, 1023, 16000, 4096, 4096 }, { 12, 0, 1023, 1900, 100, 4096 },
	{ 9, 0, 1023, 999, 700, 1024 },	   { 12, 0, 1023, 100, 65536, 65536 },
	{ 9, 1, 1023, 999, 65536, 8192 },  { 9, 0, 1, 999, 4096, 4096 },
	{ 9, 0, 1023, 3, 4096, 1536 },	   { 12, 0, 1023, 1, 4096, 4096 },
};

TEST_EACH(a_load_stays_inside_its_area_and_reads_back_intact, COUNT_OF(geometries))
{
	struct load_shape shape = { .writes = 600,
				    .depth = 32,
				    .bytes_per_write = geometries[_i].asked_bytes,
				    .flush_every = 50,
				    .fua_every = 7 };
	struct puppet *puppet = puppet_new();
	struct read_back_event found;
	struct load_event counts;

	puppet_format(puppet, geometries[_i].block_shift);
	puppet->mdts = geometries[_i].mdts;
	puppet->cap = (PUPPET_CAP & ~UINT64_C(0xffff)) | geometries[_i].mqes;
	counts = run(with_load(puppet, geometries[_i].blocks), shape);
	ck_assert(counts.submitted == 600 && counts.acknowledged == 600 && counts.flushes == 12);
	ck_assert_uint_eq(counts.bytes_per_write, geometries[_i].given_bytes);
	ck_assert_uint_eq(puppet->fua_writes, 600 / 7);
	ck_assert_uint_eq(puppet->lowest_block_written, FIRST_BLOCK);
	ck_assert_uint_lt(puppet->highest_block_written, FIRST_BLOCK + geometries[_i].blocks);

	cut(puppet);
	found = read_back(puppet);
	ck_assert(found.after_cut && !found.after_shutdown);
	ck_assert_uint_eq(found.blocks[BLOCK_INTACT],
			  puppet->highest_block_written - FIRST_BLOCK + 1);
	ck_assert_uint_eq(found.promised, found.blocks[BLOCK_INTACT]);
	ck_assert_uint_eq(puppet_count(puppet, EVENT_BLOCK), 0);
}

static const struct {
	size_t at;
	uint8_t value;
	const char *reason;
} refusals[] = {
	{ 130, 13, "blocks have 8192 bytes" }, { 128, 8, "8 bytes of metadata" },
	{ 99, 1, "write protected" },	       { 1, 0, "not an active namespace" },
	{ 1, 1, "not inside its 256 blocks" },
};

TEST_EACH(a_namespace_that_cannot_be_stamped_is_refused_with_the_reason, COUNT_OF(refusals))
{
	struct puppet *puppet = puppet_new();
	struct problem why_not;

	puppet->namespace_page[refusals[_i].at] = refusals[_i].value;
	ck_assert_ptr_null(try_load(puppet, 256 - FIRST_BLOCK + 1, &why_not));
	assert_contains(why_not.text, refusals[_i].reason);
}

TEST(an_area_whose_end_wraps_around_is_refused)
{
	struct problem why_not;

	ck_assert_ptr_null(try_load(puppet_new(), UINT64_MAX - 50, &why_not));
}

static int check_no_overlap(struct puppet *puppet, const struct puppet_command *command)
{
	const struct puppet_queue *queue = &puppet->queues[command->queue];

	for (uint32_t at = queue->sq_head; at != queue->sq_tail; at = (at + 1) % queue->entries)
		PUPPET_INSIST(get_le32(queue->sq + (size_t)64 * at + 40) != command->cdw[10],
			      "two writes to block %u are in flight", command->cdw[10]);
	return PUPPET_SERVE;
}

TEST(an_endless_load_keeps_its_queue_full_of_distinct_writes_up_to_the_cut)
{
	struct puppet *puppet = with_load(puppet_new(), 40 * (uint64_t)8);
	uint64_t doorbells;

	ck_assert(load_start(puppet->load, &endless));
	doorbells = puppet->doorbells;
	puppet->intercept = check_no_overlap;
	puppet_take_turns(puppet, 1000);
	puppet->intercept = NULL;
	ck_assert_uint_lt(puppet->doorbells - doorbells, 1050);
	cut(puppet);
	ck_assert_uint_eq(puppet_event(puppet, EVENT_LOAD_END, 0)->load.in_flight, 32);
	ck_assert_uint_eq(read_back(puppet).interrupted_atomic, 32);
}

static int tear_writes(struct puppet *puppet, const struct puppet_command *command)
{
	struct puppet_command half = *command;

	half.cdw[12] /= 2;
	puppet_serve(puppet, &half);
	return PUPPET_SWALLOW;
}

enum {
	TORN_BY_CUT,
	TORN_BY_RESET,
	TORN_AND_LARGE,
	WAYS_TO_TEAR
};

TEST_EACH(a_half_done_write_is_torn_only_if_atomic_and_cut, WAYS_TO_TEAR)
{
	struct puppet *puppet = with_load(puppet_new(), 4096);
	struct load_shape shape = { .depth = 4, .bytes_per_write = 4096 << (_i == TORN_AND_LARGE) };

	ck_assert(load_start(puppet->load, &shape));
	puppet->intercept = tear_writes;
	puppet_take_turns(puppet, 1);
	puppet->intercept = NULL;
	if (_i == TORN_BY_RESET)
		load_interrupt(puppet->load);
	cut(puppet);
	ck_assert_uint_eq(read_back(puppet).blocks[BLOCK_TORN], _i == TORN_BY_CUT ? 4 : 0);
}

static int drop_writes(struct puppet *puppet, const struct puppet_command *command)
{
	(void)puppet;
	return command->queue && command->opcode == nvme_cmd_write ? NVME_SC_SUCCESS : PUPPET_SERVE;
}

/*
 * c turns the cache off, f adds a closing Flush, u adds FUA, L runs the load, s asks for a
 * shutdown, S finishes it, d is a Controller Reset, r any other reset, and ! a cut.
 */
static const struct {
	const char *steps;
	enum promise promise;
} promises[] = {
	{ "L", PROMISE_NONE },	      { "cL", PROMISE_NO_CACHE }, { "Lc", PROMISE_NONE },
	{ "fL", PROMISE_FLUSH },      { "uL", PROMISE_FUA },	  { "LsS", PROMISE_SHUTDOWN },
	{ "Ls", PROMISE_NONE },	      { "sLS", PROMISE_NONE },	  { "LdsS", PROMISE_SHUTDOWN },
	{ "LrsS", PROMISE_SHUTDOWN }, { "L!sS", PROMISE_NONE },
};

static void take_step(struct puppet *puppet, struct load_shape *shape, char step)
{
	shape->flush_every |= step == 'f' ? shape->writes : 0;
	shape->fua_every |= step == 'u';
	if (step == 'c')
		load_set_cache(puppet->load, false);
	if (step == 'L')
		run(puppet, *shape);
	if (step == 's')
		load_note_shutdown_requested(puppet->load);
	if (step == 'S')
		load_note_shutdown_complete(puppet->load);
	if (step == 'd')
		ck_assert(controller_disable(puppet->controller));
	if (step == 'r')
		come_back(puppet);
	if (step == '!')
		cut(puppet);
}

TEST_EACH(dropped_writes_are_lost_only_if_something_promised_them, COUNT_OF(promises))
{
	struct puppet *puppet = with_load(puppet_new(), 4096);
	bool promised = promises[_i].promise != PROMISE_NONE;
	struct load_shape shape = plain;
	struct read_back_event found;

	shape.flush_every = shape.writes;
	run(puppet, shape);
	shape = plain;
	puppet->intercept = drop_writes;
	for (const char *step = promises[_i].steps; *step; step++)
		take_step(puppet, &shape, *step);
	cut(puppet);

	found = read_back(puppet);
	ck_assert_uint_gt(found.acknowledged_bad, 0);
	ck_assert_uint_eq(found.blocks[promised ? BLOCK_LOST : BLOCK_LEGALLY_OLD],
			  found.acknowledged_bad);
	ck_assert_uint_eq(found.promised_bad, promised ? found.acknowledged_bad : 0);
	if (promised)
		ck_assert_int_eq(puppet_event(puppet, EVENT_BLOCK, 0)->block.promise,
				 promises[_i].promise);
}

static bool is_read(const struct puppet_command *command)
{
	return command->queue && command->opcode == nvme_cmd_read;
}

static int fail_one_block(struct puppet *puppet, const struct puppet_command *command)
{
	(void)puppet;
	return is_read(command) && FIRST_BLOCK + 9 - command->cdw[10] <= command->cdw[12]
		       ? NVME_SCT_MEDIA << 8 | NVME_SC_READ_ERROR
		       : PUPPET_SERVE;
}

TEST(a_read_error_is_narrowed_to_its_block)
{
	struct puppet *puppet = with_load(puppet_new(), 4096);

	run(puppet, plain);
	puppet->intercept = fail_one_block;
	ck_assert_uint_eq(read_back(puppet).blocks[BLOCK_CORRUPT], 1);
	ck_assert_uint_eq(puppet_event(puppet, EVENT_BLOCK, 0)->block.block, FIRST_BLOCK + 9);
	ck_assert_uint_eq(puppet_event(puppet, EVENT_BLOCK, 0)->block.status, 0x281);
}

static int answer_reads(struct puppet *puppet, const struct puppet_command *command)
{
	return is_read(command) ? puppet->intercepts_left : PUPPET_SERVE;
}

TEST(a_read_that_moves_no_data_is_not_taken_for_intact)
{
	struct puppet *puppet = with_load(puppet_new(), 8);

	run(puppet, plain);
	puppet->intercept = answer_reads;
	ck_assert_uint_eq(read_back(puppet).blocks[BLOCK_INTACT], 0);
}

static const int silences[] = { PUPPET_SWALLOW, NVME_SC_NS_NOT_READY, NVME_SC_POWER_LOSS };

TEST_EACH(a_read_back_that_gets_no_data_judges_nothing_and_can_be_repeated, COUNT_OF(silences))
{
	struct puppet *puppet = with_load(puppet_new(), 4096);

	run(puppet, plain);
	puppet->intercept = answer_reads;
	puppet->intercepts_left = silences[_i];
	ck_assert(!load_read_back(puppet->load, false));
	ck_assert_uint_eq(puppet_count(puppet, EVENT_READ_BACK), 0);
	puppet->intercept = NULL;
	cut(puppet);
	ck_assert_uint_eq(read_back(puppet).blocks[BLOCK_INTACT], 640);
}

static int recover_slowly(struct puppet *puppet, const struct puppet_command *command)
{
	return command->queue && puppet->now_ns < 60 * NS_PER_S ? NVME_SC_NS_NOT_READY
								: PUPPET_SERVE;
}

TEST(a_read_back_waits_for_a_namespace_that_is_recovering)
{
	struct puppet *puppet = with_load(puppet_new(), 4096);

	run(puppet, plain);
	cut(puppet);
	puppet->intercept = recover_slowly;
	ck_assert_uint_eq(read_back(puppet).blocks[BLOCK_INTACT], 640);
}

TEST(a_later_read_back_takes_the_new_writes_and_a_few_bystanders)
{
	struct puppet *puppet = with_load(puppet_new(), 8192);
	struct read_back_event found;

	run(puppet, (struct load_shape){ .writes = 600, .depth = 32, .bytes_per_write = 4096 });
	cut(puppet);
	ck_assert(load_read_back(puppet->load, false));
	run(puppet, (struct load_shape){ .writes = 1, .depth = 1, .bytes_per_write = 4096 });
	found = read_back(puppet);
	ck_assert(!found.after_cut);
	ck_assert_uint_gt(found.blocks[BLOCK_INTACT], 8);
	ck_assert_uint_lt(found.blocks[BLOCK_INTACT], 50);
}

TEST(no_load_starts_without_queues_or_on_a_drive_that_has_stalled)
{
	struct puppet *puppet = with_load(puppet_new(), 4096);

	ck_assert(controller_delete_queues(puppet->controller, 0));
	ck_assert(!load_start(puppet->load, &plain));
	ck_assert(controller_create_queues(puppet->controller));
	run(puppet, plain);
	puppet->stalled = true;
	ck_assert(!load_start(puppet->load, &endless));
	ck_assert_uint_eq(puppet_count(puppet, EVENT_LOAD_BEGIN), 1);
	puppet->stalled = false;
	cut(puppet);
	ck_assert_uint_eq(read_back(puppet).promised_bad, 0);
}
