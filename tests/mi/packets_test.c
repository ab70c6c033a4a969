#include "harness/mi/bodies.h"
#include "harness/mi/mctp_packet.h"
#include "harness/mi/message.h"
#include "harness/mi/smbus_frame.h"
#include "harness/util/random.h"
#include "tests/mi/wire.h"
#include "tests/support/test.h"

static struct mctp_packet packet_of(struct bytes message, size_t index)
{
	return mctp_fragment((struct mctp_route){ 8, 9, 5, false }, message, index);
}

static struct mctp_assembled feed(struct mctp_assembly *assembly, struct mctp_packet packet)
{
	return mctp_assemble(assembly, &packet);
}

TEST(the_checksums_have_their_published_check_values)
{
	struct bytes digits = { (const uint8_t *)"123456789", 9 };

	ck_assert_uint_eq(smbus_pec(0, digits), 0xf4);
	ck_assert_uint_eq(mi_mic(digits), 0xe3069283);
}

static const size_t lengths[] = { 1, 63, 64, 65, 128, 257, MCTP_MAX_MESSAGE_BYTES };

TEST_EACH(a_message_survives_from_any_first_sequence_number, COUNT_OF(lengths) * 4)
{
	struct bytes message = pattern(lengths[_i / 4]);
	struct mctp_assembly assembly = { 0 };
	size_t count = mctp_packet_count(message.length);

	for (size_t i = 0; i < count; i++) {
		struct mctp_packet packet = packet_of(message, i);
		uint8_t bytes[MCTP_HEADER_BYTES + MCTP_UNIT_BYTES];

		packet.sequence = (packet.sequence + _i) % 4;

		size_t length = mctp_packet_encode(&packet, bytes);

		ck_assert(mctp_packet_decode((struct bytes){ bytes, length }, &packet));
		ck_assert(feed(&assembly, packet).complete == (i + 1 == count));
	}
	assert_bytes((struct bytes){ assembly.message, assembly.length }, message);
}

TEST(a_gap_a_short_middle_packet_or_a_new_start_breaks_a_message)
{
	struct bytes message = pattern(150);
	struct mctp_assembly assembly = { 0 };
	struct mctp_packet short_middle = packet_of(message, 1);

	feed(&assembly, packet_of(message, 0));
	ck_assert(feed(&assembly, packet_of(message, 2)).broke);

	short_middle.payload.length--;
	feed(&assembly, packet_of(message, 0));
	ck_assert(feed(&assembly, short_middle).broke);

	feed(&assembly, packet_of(message, 0));

	struct mctp_assembled result = feed(&assembly, packet_of(pattern(3), 0));

	ck_assert(result.broke && result.complete && assembly.length == 3);
}

TEST(a_stray_packet_or_one_from_another_endpoint_is_ignored)
{
	struct bytes message = pattern(100);
	struct mctp_assembly assembly = { 0 };
	struct mctp_packet foreign = packet_of(message, 1);
	struct mctp_assembled result = feed(&assembly, foreign);

	ck_assert(!result.broke && !result.complete);
	foreign.route.source_eid++;
	feed(&assembly, packet_of(message, 0));
	ck_assert(!feed(&assembly, foreign).complete);
	ck_assert(feed(&assembly, packet_of(message, 1)).complete);
}

TEST(a_message_longer_than_the_largest_is_dropped)
{
	struct bytes message = pattern(MCTP_MAX_MESSAGE_BYTES + 1);
	struct mctp_assembly assembly = { 0 };
	struct mctp_assembled result = { 0 };

	for (size_t i = 0; i < mctp_packet_count(message.length); i++)
		result = feed(&assembly, packet_of(message, i));
	ck_assert(result.broke && !result.complete);
}

TEST(a_header_of_another_version_or_a_request_is_not_decoded)
{
	struct mctp_packet packet;
	struct mi_response response;

	ck_assert(!mctp_packet_decode(hex("02 00 00 c0 00"), &packet));
	ck_assert(!mctp_packet_decode(hex("01 00 00"), &packet));
	ck_assert(!mi_response_decode(with_mic(hex("84 08 00 00 00000000")), &response));
	ck_assert(!mi_response_decode(hex("00 80 02 00"), &response));
}

TEST(an_admin_status_has_no_phase_more_or_retry_bits)
{
	struct mi_response response;

	ck_assert(mi_response_decode(
		with_mic(hex("84910000 00000000 78563412 00000000 000003f5 aa")), &response));
	ck_assert(response.type == OOB_ADMIN && response.slot == 1);
	ck_assert_uint_eq(response.status, 0x281);
	ck_assert_uint_eq(response.result, 0x12345678);
	assert_bytes(response.data, hex("aa"));
}

TEST(bodies_shorter_than_they_claim_are_refused)
{
	struct mi_controller_health health;
	struct mi_subsystem subsystem;
	struct mi_serial serial;
	uint16_t id;
	size_t count;

	ck_assert(!mi_subsystem_decode(hex("01 01"), &subsystem));
	ck_assert(!mi_controller_list_decode(hex("0200 0100"), &id, 1, &count));
	ck_assert(mi_controller_list_decode(hex("0200 0700 0800"), &id, 1, &count));
	ck_assert(count == 1 && id == 7);
	ck_assert(!mi_controller_health_decode(2 << 16, pattern(31), 0x0100, &health));
	ck_assert(!mi_controller_health_decode(2 << 16, pattern(32), 5, &health));
	ck_assert(!mi_serial_decode(pattern(23), 0, &serial));
	ck_assert(!mi_serial_decode(pattern(64), 8, &serial));
}

TEST(controller_health_is_found_by_id_and_shows_shst)
{
	struct bytes entries = hex("0100 0100 0000 00 00 00 00000000000000"
				   "4100 0a00 2c01 03 5a 04 00000000000000");
	struct mi_controller_health health;

	ck_assert(mi_controller_health_decode(2 << 16, entries, 0x41, &health));
	ck_assert(!health.ready && health.fatal && health.shutdown_status == 2);
	ck_assert(health.kelvin == 300 && health.critical_warnings == 4);
}

TEST(random_packets_never_overfill_an_assembly)
{
	struct random random = { 1 };
	struct bytes payload = pattern(250);
	struct mctp_assembly assembly = { 0 };
	int complete = 0;

	for (int i = 0; i < 100000; i++) {
		struct mctp_packet packet = { .first = random_one_in(&random, 40),
					      .last = random_one_in(&random, 40),
					      .sequence = assembly.next_sequence,
					      .payload = payload };

		if (random_one_in(&random, 40))
			packet.payload.length = random_below(&random, payload.length);
		complete += feed(&assembly, packet).complete;
		if (assembly.length > sizeof(assembly.message))
			ck_abort_msg("packet %d overfilled it", i);
	}
	ck_assert_int_gt(complete, 100);
}
