/* The driver, the health reader and the load together, against the drive written apart from them.
 */
#include <nvme/types.h>

#include "fixtures/virtual/rig.h"
#include "harness/data/load.h"
#include "harness/nvme/health.h"
#include "harness/pages/event_log.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define LEGAL_DRIVES 40
#define ROUNDS 12
#define OFF_NS (5 * NS_PER_S)
#define LONGEST_WAIT_NS (600 * NS_PER_S)

#define HOST_OF(pointer, member) ((struct host *)((char *)(pointer)-offsetof(struct host, member)))

struct host {
	struct waiter waiter;
	struct event_sink sink;
	struct random random;
	struct rig *rig;
	struct controller *controller;
	struct identify identify;
	struct load *load;
	uint32_t csts;

	/* Sums over the read-backs, and the latest of the other events. */
	struct read_back_event sum;
	struct log_event log;
	int unsafe_events;
	u128 logged_count;
};

static int64_t now(struct host *host)
{
	return host->rig->clock->now(host->rig->clock);
}

static bool turn(struct waiter *waiter, int64_t deadline_ns)
{
	struct host *host = HOST_OF(waiter, waiter);
	struct line_change change;
	struct problem problem;

	host->rig->clock->idle(host->rig->clock, deadline_ns);
	host->csts = controller_sample_csts(host->controller);
	controller_poll(host->controller);
	if (host->load)
		load_poll(host->load);
	while (host->rig->lines->poll(host->rig->lines, &change, &problem) > 0)
		;
	return now(host) < deadline_ns;
}

static void put(struct event_sink *sink, const struct event *event)
{
	struct host *host = HOST_OF(sink, sink);

	if (event->kind == EVENT_READ_BACK) {
		for (int state = 0; state < BLOCK_STATE_COUNT; state++)
			host->sum.blocks[state] += event->read_back.blocks[state];
		host->sum.promised += event->read_back.promised;
		host->sum.promised_bad += event->read_back.promised_bad;
		host->sum.bystanders_bad += event->read_back.bystanders_bad;
	}
	if (event->kind == EVENT_LOG)
		host->log = event->log;
	if (event->kind == EVENT_LOG_ENTRY &&
	    event->log_entry.code == HARDWARE_ERROR_UNSAFE_SHUTDOWN) {
		host->unsafe_events++;
		host->logged_count = get_le128(event->log_entry.information.data);
	}
}

static void enable(struct host *host)
{
	ck_assert(controller_enable(host->controller, 0));
	ck_assert(controller_create_queues(host->controller));
}

static void bring_up(struct host *host)
{
	struct pcie_port *port = host->rig->functions[0];
	int64_t deadline_ns = now(host) + LONGEST_WAIT_NS;
	struct link_state link = { 0 };
	struct problem problem;

	while (port->recover(port, &link, &problem) == 0 && link.stage != LINK_UP &&
	       now(host) < deadline_ns)
		controller_pause_until(host->controller, now(host) + 10 * NS_PER_MS);
	ck_assert_int_eq(link.stage, LINK_UP);
	controller_attach(host->controller);
	enable(host);
}

static struct host *host_open(const struct virtual_settings *settings, uint64_t seed)
{
	struct command identify = command_identify(NVME_IDENTIFY_CNS_CTRL, 0);
	struct host *host = test_keep(must_alloc(1, sizeof(*host)));
	struct load_area area = { 1, 1000 + seed, 1024 };
	uint8_t page[IDENTIFY_BYTES];
	struct problem problem = { "" };

	*host = (struct host){
		{ turn }, { put }, { seed }, .rig = virtual_rig_open(settings, seed)
	};
	host->controller = test_keep(controller_new(0, host->rig->functions[0], host->rig->clock,
						    &host->waiter, &host->sink));
	/* A drive may hold even Admin commands while it rebuilds. */
	controller_set_timeout(host->controller, LONGEST_WAIT_NS);
	bring_up(host);
	ck_assert_int_eq(controller_run(host->controller, &identify, page, NULL), 0);
	ck_assert_int_eq(
		identify_decode((struct bytes){ page, sizeof(page) }, &host->identify, &problem),
		0);
	controller_set_mdts(host->controller, host->identify.mdts);
	host->load = load_new(host->controller, &host->identify, area, seed, seed, host->rig->clock,
			      &host->waiter, &host->sink, &problem);
	ck_assert_msg(host->load, "%s", problem.text);
	return host;
}

static void host_close(struct host *host)
{
	struct problem problem;

	load_free(host->load);
	ck_assert_int_eq(host->rig->close(host->rig, false, &problem), 0);
}

static void await_csts(struct host *host, uint32_t mask, uint32_t value)
{
	int64_t deadline_ns = now(host) + LONGEST_WAIT_NS;

	while (turn(&host->waiter, deadline_ns) && (host->csts & mask) != value)
		;
	ck_assert_uint_eq(host->csts & mask, value);
}

static void cycle_power(struct host *host)
{
	host->rig->lines->set(host->rig->lines, LINE_MAIN_POWER, false);
	await_csts(host, CSTS_DEAD_LINK, CSTS_DEAD_LINK);
	load_note_cut(host->load);
	controller_forget(host->controller);
	controller_pause_until(host->controller, now(host) + OFF_NS);
	host->rig->lines->set(host->rig->lines, LINE_MAIN_POWER, true);
	bring_up(host);
}

static void start_random_load(struct host *host)
{
	struct random *random = &host->random;
	struct load_shape shape = { .writes = 200 * random_below(random, 2) };
	uint64_t goal = random_below(random, 200);
	int64_t deadline_ns;

	shape.depth = (int)random_between(random, 1, LOAD_USUAL_DEPTH);
	shape.bytes_per_write = 512U << random_below(random, 6);
	shape.flush_every = 20 * random_below(random, 3);
	shape.fua_every = 5 * random_below(random, 3);
	if (random_one_in(random, 2)) {
		shape.other_bytes[0] = 512U << random_below(random, 9);
		shape.queues = (int)random_between(random, 1, LOAD_MAX_QUEUES);
		shape.area_percent = (int)random_between(random, 1, 100);
		shape.sequential = random_one_in(random, 3);
		shape.read_percent = 20;
		shape.deallocate_percent = shape.zeroes_percent = 10;
	}
	ck_assert(load_start(host->load, &shape));
	goal += load_progress(host->load);
	deadline_ns = now(host) + LONGEST_WAIT_NS;
	while (load_progress(host->load) < goal && turn(&host->waiter, deadline_ns))
		;
}

static void end_load_at_random(struct host *host)
{
	uint64_t way = random_below(&host->random, 4);

	if (way == 0) {
		load_interrupt(host->load);
		ck_assert(controller_disable(host->controller));
		enable(host);
		return;
	}
	if (way == 1) {
		load_stop(host->load);
		load_note_shutdown_requested(host->load);
		controller_shutdown(host->controller, true);
		await_csts(host, NVME_CSTS_SHST_MASK << NVME_CSTS_SHST_SHIFT,
			   NVME_CSTS_SHST_CMPLT << NVME_CSTS_SHST_SHIFT);
		load_note_shutdown_complete(host->load);
	}
	cycle_power(host);
}

static struct read_back_event torment(const struct virtual_settings *settings, uint64_t seed)
{
	struct host *host = host_open(settings, seed);

	if (seed % 2)
		ck_assert(load_fill(host->load, false));
	for (int round = 1; round <= ROUNDS; round++) {
		start_random_load(host);
		end_load_at_random(host);
		if (round == ROUNDS || random_one_in(&host->random, 2))
			ck_assert(load_read_back(host->load, round == ROUNDS));
	}
	host_close(host);
	return host->sum;
}

TEST_EACH(no_legal_drive_loses_data_over_random_loads_resets_and_cuts, LEGAL_DRIVES)
{
	struct random random = { _i };
	struct virtual_settings settings;
	struct read_back_event sum;

	virtual_settings_random(&settings, &random);
	/* It is the runner that waits longer for the first Admin commands after power-on. */
	settings.rebuild_holds_admin = false;
	sum = torment(&settings, _i);
	ck_assert_uint_gt(sum.promised, 0);
	ck_assert_uint_eq(sum.promised_bad + sum.bystanders_bad, 0);
	for (int state = BLOCK_LOST; state < BLOCK_STATE_COUNT; state++)
		ck_assert_uint_eq(sum.blocks[state], 0);
}

static struct virtual_settings drive_with(const char *fault)
{
	struct virtual_settings settings;
	struct problem problem;
	const char *key;

	virtual_settings_default(&settings);
	if (fault)
		settings.faults[settings.fault_count++] = virtual_fault_named(fault);
	ck_assert_int_eq(virtual_settings_settle(&settings, &key, &problem), 0);
	return settings;
}

static const struct {
	const char *name;
	enum block_state state;
} faults[] = {
	{ "data.durable", BLOCK_LOST },	    { "data.durable/flush", BLOCK_LOST },
	{ "data.durable/fua", BLOCK_LOST }, { "data.durable/abrupt-shutdown", BLOCK_LOST },
	{ "data.atomic", BLOCK_TORN },	    { "data.atomic/neighbour", BLOCK_MISPLACED },
};

TEST_EACH(each_data_fault_shows_as_its_own_kind_of_damage, COUNT_OF(faults))
{
	struct virtual_settings settings = drive_with(faults[_i].name);
	uint64_t damaged = 0;

	for (uint64_t seed = 0; seed < 3; seed++)
		damaged += torment(&settings, seed).blocks[faults[_i].state];
	ck_assert_uint_gt(damaged, 0);
}

TEST(each_unsafe_cut_brings_one_count_and_one_new_event)
{
	struct virtual_settings settings = drive_with(NULL);
	struct host *host = host_open(&settings, 1);
	struct health *health =
		health_new(&host->identify, false, host->rig->clock, &host->waiter, &host->sink);

	ck_assert(health_read(health, host->controller).unsafe_shutdowns == 0);
	ck_assert(host->log.baseline);
	for (int cuts = 1; cuts <= 1000; cuts++) {
		cycle_power(host);
		ck_assert(health_read(health, host->controller).unsafe_shutdowns == (u128)cuts);
		ck_assert(host->unsafe_events == cuts && host->logged_count == (u128)cuts);
	}
	ck_assert_msg(host->log.dropped_events, "the log never filled");
	health_free(health);
	host_close(host);
}
