#include <dlfcn.h>
#include <nvme/types.h>

#include "drivers/smbus/smbus.h"
#include "fixtures/aardvark/stand_in.h"
#include "fixtures/virtual/drive.h"
#include "harness/mi/client.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/test.h"

#define AMPLE_NS (60 * NS_PER_S)
#define MAX_TRIES 10

/* The real client on the real back end, with the stand-in library below. */
struct desk {
	struct waiter waiter;
	struct event_sink sink;
	struct stand_in *stand_in;
	struct wiring wiring;
	struct real_clock clock;
	struct rig rig;
	struct mi_client *mi;
	bool failed;
	struct problem problem;
	/* Packets recorded so far: [0] to the drive, [1] from it. */
	int packets[2];
};

static bool serve_once(struct waiter *waiter, int64_t deadline_ns)
{
	struct desk *desk = (struct desk *)waiter;
	bool in_time = real_clock_now(&desk->clock) < deadline_ns;
	int64_t next_ns;

	sleep_ns(100 * NS_PER_US);
	if (!desk->failed && mi_poll(desk->mi, &next_ns, &desk->problem) < 0)
		desk->failed = true;
	return in_time && !desk->failed;
}

/* Every test also holds each packet's span against the library's own record of the wire. */
static void check_span(struct event_sink *sink, const struct event *event)
{
	struct desk *desk = (struct desk *)((char *)sink - offsetof(struct desk, sink));

	if (event->kind != EVENT_PACKET)
		return;

	bool from_drive = event->packet.from_drive;
	const struct wire_record *record =
		from_drive ? &desk->stand_in->from_drive : &desk->stand_in->to_drive;
	int number = desk->packets[from_drive]++;

	ck_assert_int_lt(number, record->count);
	ck_assert_int_le(desk->clock.origin_ns + event->when.first_ns,
			 record->packets[number].first_ns);
	ck_assert_int_ge(desk->clock.origin_ns + event->when.last_ns,
			 record->packets[number].last_ns);
}

static struct management_wiring wiring_for(uint32_t aardvark)
{
	const char *program = lastgasp_path();

	return (struct management_wiring){
		.back_end = MANAGEMENT_AARDVARK,
		.aardvark = aardvark,
		.library_path =
			test_keep(must_format("%.*saardvark/aardvark.so",
					      (int)(path_last_part(program) - program), program)),
		.pull_ups = true,
		.endpoint_address = VIRTUAL_ENDPOINT_ADDRESS,
		.host_address = 0x10,
		.fru_address = VIRTUAL_FRU_ADDRESS,
		.fru_offset_bytes = 1,
		.endpoint_eid = 9,
		.host_eid = 8,
		.bus_hz = 400000,
	};
}

static struct desk *desk_open_wired(struct wiring wiring)
{
	struct desk *desk = test_keep(must_alloc(1, sizeof(*desk)));

	desk->waiter.turn = serve_once;
	desk->sink.put = check_span;
	desk->wiring = wiring;
	desk->wiring.slack.adapter_ns = NS_PER_MS;
	desk->clock = real_clock_start();

	struct adapter *adapter = aardvark_open(&desk->wiring.management, &desk->problem);

	ck_assert_msg(adapter, "%s", desk->problem.text);
	desk->stand_in =
		dlsym(dlopen(desk->wiring.management.library_path, RTLD_NOW), STAND_IN_SYMBOL);
	desk->rig.clock = &desk->clock.port;
	desk->rig.smbus = smbus_start(adapter, &desk->wiring, &desk->clock, &desk->problem);
	desk->mi = mi_new(&desk->rig, &desk->wiring, &desk->waiter, &desk->sink);
	ck_assert(mi_connect(desk->mi, real_clock_now(&desk->clock) + AMPLE_NS));
	return desk;
}

static struct desk *desk_open(uint32_t aardvark)
{
	return desk_open_wired((struct wiring){ .management = wiring_for(aardvark) });
}

static void desk_close(struct desk *desk)
{
	mi_free(desk->mi);
	ck_assert_int_eq(smbus_close(desk->rig.smbus, &desk->problem), 0);
}

/* The drive runs in real time, so a stall of this machine can make it drop half a request. */
static const struct oob_response_event *ask(struct desk *desk, struct mi_request request)
{
	const struct oob_response_event *response = NULL;
	struct virtual_settings drive;

	virtual_settings_default(&drive);
	request.controller_id = (uint16_t)drive.first_controller_id;
	for (int i = 0; i < MAX_TRIES && !response; i++)
		response = mi_await(desk->mi, mi_send(desk->mi, &request));
	ck_assert_ptr_nonnull(response);
	ck_assert(response->mi_status == 0 && response->status == 0);
	return response;
}

TEST_EACH(the_client_identifies_the_drive_through_an_aardvark_named_by_port_or_id, 2)
{
	struct desk *desk = desk_open(_i ? STAND_IN_ID : STAND_IN_PORT);
	const struct oob_response_event *response =
		ask(desk, mi_identify(NVME_IDENTIFY_CNS_CTRL, 0, 0, NVME_IDENTIFY_DATA_SIZE));

	ck_assert_uint_eq(response->data.length, NVME_IDENTIFY_DATA_SIZE);
	ck_assert_mem_eq(response->data.data + offsetof(struct nvme_id_ctrl, sn), VIRTUAL_SERIAL,
			 strlen(VIRTUAL_SERIAL));
	ck_assert_int_gt(desk->packets[1], NVME_IDENTIFY_DATA_SIZE / 64);
	ck_assert_int_eq(desk->stand_in->bus_khz, 400);
	ck_assert_uint_eq(desk->stand_in->pull_ups, 3);
	desk_close(desk);
}

TEST(the_fru_device_and_basic_management_are_read_through_an_aardvark)
{
	struct desk *desk = desk_open(STAND_IN_PORT);
	struct mi_basic basic;

	ck_assert(mi_read_fru(desk->mi));

	struct bytes image = mi_fru_image(desk->mi);

	ck_assert(memmem(image.data, image.length, VIRTUAL_SERIAL, strlen(VIRTUAL_SERIAL)));
	ck_assert_int_eq(mi_read_basic(desk->mi, &basic, &desk->problem), 1);
	ck_assert(basic.functional);
	desk_close(desk);
}

#define PORT_FAILED (-1)

/* Returns how the transfer ended, or PORT_FAILED. */
static int await_transfer(struct desk *desk)
{
	struct smbus_port *port = desk->rig.smbus;
	struct smbus_event event = { .kind = SMBUS_RECEIVED };

	while (event.kind == SMBUS_RECEIVED) {
		if (port->poll(port, &event, &desk->problem) < 0)
			return PORT_FAILED;
		sleep_ns(NS_PER_MS);
	}
	return (int)event.kind;
}

static int read_from(struct desk *desk, uint8_t address)
{
	desk->rig.smbus->read(desk->rig.smbus, address, 0, 1, 8);
	return await_transfer(desk);
}

static void fail_writes(struct desk *desk, int count, int status)
{
	/* The drive has had its power for long. */
	smbus_note_rails(desk->rig.smbus, -AMPLE_NS);
	desk->stand_in->failure = status;
	desk->stand_in->writes_to_fail = count;
}

TEST(a_read_from_an_empty_address_is_a_nack_and_leaves_the_bus_free)
{
	struct desk *desk = desk_open(STAND_IN_PORT);

	ck_assert_int_eq(read_from(desk, 0x22), SMBUS_NACKED);
	ck_assert(!desk->stand_in->holds_bus);
	desk_close(desk);
}

TEST(a_bus_that_an_earlier_program_left_held_is_freed)
{
	struct management_wiring wiring = wiring_for(STAND_IN_PORT);
	struct stand_in *stand_in = dlsym(dlopen(wiring.library_path, RTLD_NOW), STAND_IN_SYMBOL);
	struct problem problem;

	stand_in->holds_bus = true;

	struct adapter *adapter = aardvark_open(&wiring, &problem);

	ck_assert_ptr_nonnull(adapter);
	ck_assert(!stand_in->holds_bus);
	adapter->close(adapter);
}

/* A bus error, arbitration lost while addressed, arbitration lost, and a locked bus. */
static const int bus_faults[] = { 1, 2, 5, 6 };

TEST_EACH(a_passing_fault_of_the_bus_is_tried_again_and_is_no_nack, COUNT_OF(bus_faults))
{
	struct desk *desk = desk_open(STAND_IN_PORT);

	fail_writes(desk, 3, bus_faults[_i]);
	ck_assert_int_eq(read_from(desk, VIRTUAL_FRU_ADDRESS), SMBUS_DONE);
	desk_close(desk);
}

TEST(a_locked_bus_is_a_nack_without_power_and_with_it_a_failure_that_names_both_causes)
{
	struct desk *desk = desk_open(STAND_IN_PORT);

	fail_writes(desk, INT32_MAX, 6);
	smbus_note_rails(desk->rig.smbus, NEVER_NS);
	ck_assert_int_eq(read_from(desk, VIRTUAL_FRU_ADDRESS), SMBUS_NACKED);
	fail_writes(desk, INT32_MAX, 6);
	ck_assert_int_eq(read_from(desk, VIRTUAL_FRU_ADDRESS), PORT_FAILED);
	assert_contains(desk->problem.text, "a locked bus (6). Either the wiring or the drive");
	desk_close(desk);
}

TEST_EACH(an_error_on_usb_is_a_failure_of_the_rig_and_the_packet_is_not_sent_again, 2)
{
	struct desk *desk = desk_open(STAND_IN_PORT);
	struct smbus_port *port = desk->rig.smbus;
	int sent = desk->stand_in->to_drive.count;

	fail_writes(desk, 1, _i ? -103 : -102);
	port->write(port, VIRTUAL_ENDPOINT_ADDRESS, (const uint8_t[]){ 0x0f, 0x01, 0x21 }, 3);
	ck_assert_int_eq(await_transfer(desk), PORT_FAILED);
	assert_contains(desk->problem.text, "check its USB cable");
	ck_assert_int_le(desk->stand_in->to_drive.count, sent + 1);
	desk_close(desk);
}

TEST(an_aardvark_that_is_unplugged_is_a_failure_of_the_rig_and_not_a_silent_drive)
{
	struct desk *desk = desk_open(STAND_IN_PORT);

	desk->stand_in->unplugged = true;
	while (serve_once(&desk->waiter, AMPLE_NS))
		;
	assert_contains(desk->problem.text, "communication error (-6); check its USB cable");
	desk_close(desk);
}

static const struct {
	uint32_t aardvark;
	const char *library;
	const char *message;
} mistakes[] = {
	{ STAND_IN_PORT, "./no-such-aardvark.so", "from Total Phase's software API" },
	{ STAND_IN_PORT, "libm.so.6", "is not the Aardvark library" },
	{ STAND_IN_BUSY_ID, NULL, "another program is using the Aardvark on port 0" },
	{ 5, NULL, "port 0 (ID 2237000100) port 1 (ID 2237000111)" },
};

TEST_EACH(a_wrong_library_or_aardvark_is_named, COUNT_OF(mistakes))
{
	struct management_wiring wiring = wiring_for(mistakes[_i].aardvark);
	struct problem problem;

	if (mistakes[_i].library)
		wiring.library_path = mistakes[_i].library;
	ck_assert_ptr_null(aardvark_open(&wiring, &problem));
	assert_contains(problem.text, mistakes[_i].message);
}

static struct wiring wiring_behind_mux(int mux, int channel)
{
	struct wiring wiring = { .management = wiring_for(STAND_IN_PORT) };

	wiring.management.mux_address = (uint8_t)(STAND_IN_FIRST_MUX + mux);
	wiring.management.mux_channel = (uint8_t)channel;
	return wiring;
}

/* The first mux starts with a channel open, as a slot that was killed leaves it. */
TEST_EACH(each_drive_behind_two_muxes_is_reached_alone_and_its_channel_is_closed_afterwards,
	  STAND_IN_MUXES *STAND_IN_CHANNELS)
{
	int mux = _i / STAND_IN_CHANNELS;
	struct wiring wiring = wiring_behind_mux(mux, _i % STAND_IN_CHANNELS);
	struct wiring other = wiring_behind_mux(1 - mux, 0);
	struct stand_in *stand_in =
		dlsym(dlopen(wiring.management.library_path, RTLD_NOW), STAND_IN_SYMBOL);
	const char *serial =
		test_keep(must_format(STAND_IN_SERIAL_FORMAT, wiring.management.mux_address,
				      wiring.management.mux_channel));
	struct desk *desk;

	stand_in->has_muxes = true;
	stand_in->mux_channels[0] = 1;
	wiring.neighbours = &(struct neighbour){ "other", &other, .shares_bus = true };
	wiring.neighbour_count = 1;
	desk = desk_open_wired(wiring);
	ck_assert_mem_eq(ask(desk, mi_identify(NVME_IDENTIFY_CNS_CTRL, 0,
					       offsetof(struct nvme_id_ctrl, sn), 20))
				 ->data.data,
			 serial, strlen(serial));
	desk_close(desk);
	ck_assert(stand_in->mux_channels[0] == 0 && stand_in->mux_channels[1] == 0);
}
