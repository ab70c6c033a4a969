#include "tests/mi/stand.h"

static void answer_control(struct fake_bus *bus, const struct fake_request *request,
			   const char *get_body, const char *set_body)
{
	const uint8_t *message = request->message.data;
	const uint8_t head[] = { 0, bits_of(message[1], 4, 0), message[2] };
	struct bytes body = hex(message[2] == MI_CONTROL_GET_EID ? get_body : set_body);

	if (message[0] != 0)
		return;
	ck_assert_int_eq(request->route.destination_eid, MCTP_NULL_EID);
	fake_bus_put_message(bus, MS(3), request->route.tag,
			     joined((struct bytes){ head, sizeof(head) }, body));
}

static void fresh(struct fake_bus *bus, const struct fake_request *request)
{
	answer_control(bus, request, "00 000000", "00 000900");
}

static void already_set(struct fake_bus *bus, const struct fake_request *request)
{
	answer_control(bus, request, "00 090000", "01");
}

static void owned_by_another(struct fake_bus *bus, const struct fake_request *request)
{
	bool forced = request->message.length > 3 && request->message.data[3] == 1;

	answer_control(bus, request, "00 200000", forced ? "00 000900" : "00 102000");
}

static void takes_no_id(struct fake_bus *bus, const struct fake_request *request)
{
	answer_control(bus, request, "00", "05");
}

static void not_ready_at_first(struct fake_bus *bus, const struct fake_request *request)
{
	answer_control(bus, request, bus->request_count == 1 ? "04" : "00 090000", "01");
}

static const struct {
	void (*endpoint)(struct fake_bus *bus, const struct fake_request *request);
	size_t requests;
	uint8_t eid;
} endpoints[] = {
	{ fresh, 2, STAND_EID },
	{ already_set, 1, STAND_EID },
	{ owned_by_another, 3, STAND_EID },
	{ takes_no_id, 3, MCTP_NULL_EID },
	{ not_ready_at_first, 2, STAND_EID },
};

static struct stand *connected_stand(void)
{
	struct stand *stand = stand_new();

	stand->bus.on_request = fresh;
	ck_assert(mi_connect(stand->mi, MS(1000)));
	return stand;
}

TEST_EACH(connecting_finds_an_id_that_reaches_the_endpoint, COUNT_OF(endpoints))
{
	struct stand *stand = stand_new();

	stand->bus.on_request = endpoints[_i].endpoint;
	ck_assert(!mi_connected(stand->mi));
	ck_assert(mi_connect(stand->mi, MS(1000)) && mi_connected(stand->mi));
	ck_assert_uint_eq(stand->bus.request_count, endpoints[_i].requests);

	struct sent sent = stand_send(stand, health_poll());

	ck_assert_int_eq(sent.request.route.destination_eid, endpoints[_i].eid);
	ck_assert_int_eq(sent.request.route.source_eid, stand->wiring.management.host_eid);
	stand_end(stand);
}

TEST_EACH(the_id_is_given_again_after_a_cut_or_a_reset, 2)
{
	struct stand *stand = connected_stand();

	if (_i)
		mi_await(stand->mi, stand_queue(stand, mi_command(MI_OPCODE_RESET, 0, 0)));
	else
		mi_forget(stand->mi);
	ck_assert(!mi_connected(stand->mi));
	stand->bus.nacks = 30;
	ck_assert(mi_connect(stand->mi, MS(2000)));
	assert_bytes(with_byte(stand_latest(stand)->message, 1, 0), hex("00 00 01 00 09"));
	stand_end(stand);
}

TEST(an_absent_endpoint_is_polled_sparingly_and_once_more_at_the_deadline)
{
	struct stand *stand = connected_stand();

	stand->bus.nacks = 100000;
	ck_assert(!mi_connect(stand->mi, MS(3000)) && !mi_connected(stand->mi));
	assert_between(stand_last(stand, EVENT_OOB_REQUEST)->when.first_ns, MS(3000), MS(3050));
	assert_between(stand_count(stand, EVENT_OOB_REQUEST), 8, 20);
	stand_end(stand);
}

TEST(a_run_that_is_stopping_waits_for_nothing_and_records_no_silence)
{
	struct stand *stand = stand_new();

	stand->stopping = true;
	ck_assert(!mi_connect(stand->mi, NEVER_NS));
	ck_assert(!mi_read_fru(stand->mi));
	ck_assert_uint_eq(stand->event_count, 1);
	mi_free(stand->mi);
}
