/*
 * Every vector of mi-vectors.json. The host sends requests and reads responses, so a request is
 * encoded from its meaning and a response is decoded to its meaning; packets go both ways. The
 * layer `serial-frame` does not apply: no back end uses MCTP's serial binding.
 */
#include <json.h>

#include "harness/mi/mctp_packet.h"
#include "harness/mi/message.h"
#include "harness/mi/smbus_frame.h"
#include "tests/mi/wire.h"
#include "tests/support/files.h"
#include "tests/support/program.h"
#include "tests/support/test.h"

#define MI(code, nmd0, nmd1)                                                       \
	{                                                                          \
		.type = OOB_MI, .opcode = (code), .word0 = (nmd0), .word1 = (nmd1) \
	}
#define LOG(cflgs, cdw10)                                                           \
	{                                                                           \
		.type = OOB_ADMIN, .opcode = 2, .flags = (cflgs), .word0 = (cdw10), \
		.data_length = 512                                                  \
	}

static const struct {
	const char *name;
	struct oob_request_event fields;
	uint16_t controller_id;
} requests[] = {
	{ "identify_sn_request",
	  { .type = OOB_ADMIN,
	    .opcode = 6,
	    .flags = 3,
	    .word0 = 1,
	    .data_offset = 4,
	    .data_length = 20 },
	  1 },
	{ "subsys_health_request", MI(MI_OPCODE_SUBSYSTEM_HEALTH, 0, 0x80000000), 0 },
	{ "replay_request",
	  { .id = 0x45, .type = OOB_PRIMITIVE, .opcode = MI_PRIMITIVE_REPLAY },
	  0 },
	{ "subsys_info_request", MI(MI_OPCODE_READ_STRUCTURE, MI_NMD0_SUBSYSTEM_INFORMATION, 0),
	  0 },
	{ "port1_info_request", MI(MI_OPCODE_READ_STRUCTURE, 0x01010000, 0), 0 },
	{ "ctrl_list_request", MI(MI_OPCODE_READ_STRUCTURE, MI_NMD0_CONTROLLER_LIST, 0), 0 },
	{ "subsys_health_request_noclear", MI(MI_OPCODE_SUBSYSTEM_HEALTH, 0, 0), 0 },
	{ "get_smbus_freq_request", MI(MI_OPCODE_CONFIGURATION_GET, 0x01000001, 0), 0 },
	{ "set_smbus_freq_request", MI(MI_OPCODE_CONFIGURATION_SET, 0x01000201, 0), 0 },
	{ "get_mtu_request", MI(MI_OPCODE_CONFIGURATION_GET, 0x01000003, 0), 0 },
	{ "set_mtu_request", MI(MI_OPCODE_CONFIGURATION_SET, 0x01000003, 128), 0 },
	{ "ctrl_health_request", MI(MI_OPCODE_CONTROLLER_HEALTH, 0x80020000, 0), 0 },
	{ "smart_log_request", LOG(0, 0x007f0002), 0 },
	{ "derived_pel_header_ish0", LOG(OOB_FLAG_DLENV, 0x007f810d), 1 },
	{ "derived_pel_header_ish1", LOG(OOB_FLAG_DLENV | OOB_FLAG_ISH, 0x007f810d), 1 },
	{ "derived_shutdown_normal", MI(MI_OPCODE_SHUTDOWN, MI_NMD0_NORMAL_SHUTDOWN, 0), 0 },
	{ "derived_shutdown_abrupt", MI(MI_OPCODE_SHUTDOWN, MI_NMD0_ABRUPT_SHUTDOWN, 0), 0 },
	{ "derived_ctrl_health_all", MI(MI_OPCODE_CONTROLLER_HEALTH, MI_NMD0_ALL_CONTROLLERS, 0),
	  0 },
	{ "derived_get_state",
	  { .id = 1, .type = OOB_PRIMITIVE, .opcode = MI_PRIMITIVE_GET_STATE },
	  0 },
	{ "derived_get_eid_packet", { .type = OOB_MCTP_CONTROL, .opcode = MI_CONTROL_GET_EID }, 0 },
};

static const struct {
	const char *name;
	enum oob_type type;
	uint8_t mi_status;
	uint16_t status;
	uint32_t result;
	size_t data_bytes;
} responses[] = {
	{ "identify_sn_response", OOB_ADMIN, 0, 0, 0, 20 },
	{ "subsys_health_response", OOB_MI, 0, 0, 0, 8 },
	{ "replay_response", OOB_PRIMITIVE, 0, 0, 1, 0 },
	{ "mi_success", OOB_MI, 0, 0, 0, 0 },
	{ "mi_internal_error", OOB_MI, 2, 0, 0, 0 },
	{ "mi_invalid_parameter", OOB_MI, 4, 0, 0, 0 },
	{ "mi_invalid_command_size", OOB_MI, 5, 0, 0, 0 },
	{ "subsys_info_response", OOB_MI, 0, 0, 32, 32 },
	{ "port1_info_response", OOB_MI, 0, 0, 32, 32 },
	{ "ctrl_list_response_one", OOB_MI, 0, 0, 4, 4 },
	{ "ctrl_list_response_two", OOB_MI, 0, 0, 6, 6 },
	{ "subsys_health_response_rdy_ceco", OOB_MI, 0, 0, 0, 8 },
	{ "get_smbus_freq_response", OOB_MI, 0, 0, 1, 0 },
	{ "get_mtu_response", OOB_MI, 0, 0, 64, 0 },
	{ "ctrl_health_response", OOB_MI, 0, 0, 1 << 16, 16 },
	{ "derived_admin_mpr_2s", OOB_ADMIN, MI_STATUS_MORE_PROCESSING, 0, 20, 0 },
	{ "derived_admin_power_loss", OOB_ADMIN, 0, 0x05, 0, 0 },
	{ "derived_admin_media_not_ready", OOB_ADMIN, 0, 0x24, 0, 0 },
};

#define MAX_VECTORS 256

struct vector {
	const char *name;
	const char *layer;
	struct bytes bytes;
};

struct vectors {
	size_t count;
	struct vector all[MAX_VECTORS];
};

static bool load(struct vectors *vectors)
{
	const char *path = shared_data("mi-vectors.json");

	if (!path)
		return false;

	struct json_object *root = parse_json(test_read(path, NULL));

	vectors->count = json_object_array_length(root);
	ck_assert(vectors->count > 0 && vectors->count <= MAX_VECTORS);
	for (size_t i = 0; i < vectors->count; i++)
		vectors->all[i] = (struct vector){ json_text_at(root, "/%zu/name", i),
						   json_text_at(root, "/%zu/layer", i),
						   hex(json_text_at(root, "/%zu/hex", i)) };
	return true;
}

static const struct vector *named(const struct vectors *vectors, const char *name)
{
	size_t at = 0;

	while (strcmp(vectors->all[at].name, name) != 0)
		ck_assert_msg(++at < vectors->count, "no vector %s", name);
	return &vectors->all[at];
}

static bool in_layer(const struct vector *vector, const char *layer)
{
	return strcmp(vector->layer, layer) == 0;
}

static struct mctp_packet packet_in(const struct vector *vector, struct smbus_frame *frame)
{
	struct mctp_packet packet;

	ck_assert_int_eq(smbus_frame_decode(vector->bytes, frame), SMBUS_FRAME_GOOD);
	ck_assert(mctp_packet_decode(frame->packet, &packet));
	return packet;
}

static struct bytes message_in(const struct vector *vector)
{
	struct smbus_frame frame;

	return in_layer(vector, "smbus-packet") ? packet_in(vector, &frame).payload : vector->bytes;
}

static struct mi_response decoded(const struct vectors *vectors, const char *name)
{
	struct mi_response response;

	ck_assert_msg(mi_response_decode(message_in(named(vectors, name)), &response), "%s", name);
	return response;
}

static void assert_frames_as(struct smbus_frame frame, const struct mctp_packet *packet,
			     struct bytes expected)
{
	uint8_t bytes[SMBUS_MAX_BYTES];
	uint8_t wire[SMBUS_MAX_BYTES];

	frame.packet = (struct bytes){ bytes, mctp_packet_encode(packet, bytes) };
	assert_bytes((struct bytes){ wire, smbus_frame_encode(&frame, wire) }, expected);
}

static void check_packet(const struct vector *vector)
{
	struct bytes wire = vector->bytes;
	struct smbus_frame frame;
	struct mctp_packet packet = packet_in(vector, &frame);

	ck_assert_int_eq(packet.route.tag_owner ? frame.destination : frame.source, 0x1d);
	assert_frames_as(frame, &packet, wire);
	for (size_t at = 0; at < wire.length; at++)
		ck_assert_int_ne(smbus_frame_decode(with_byte(wire, at, wire.data[at] ^ 4), &frame),
				 SMBUS_FRAME_GOOD);
}

static void check_basic_read(struct bytes wire)
{
	struct bytes read = { wire.data + 3, wire.length - 3 };
	struct mi_basic basic = { 0 };
	struct problem problem;

	ck_assert_int_eq(wire.data[0], MI_BASIC_ADDRESS << 1);
	ck_assert_int_eq(mi_basic_decode(wire.data[1], read, &basic, &problem), 0);
	if (wire.data[1] == MI_BASIC_STATUS_CODE)
		ck_assert(basic.ready && basic.functional && basic.critical_warnings == 0 &&
			  basic.celsius == 30 && basic.percent_used == 1);
	if (read.length >= MI_BASIC_IDENTITY_BYTES)
		ck_assert(basic.vendor_id == 0x1234 && strcmp(basic.serial.text, "AZ123456") == 0);
	ck_assert_int_eq(mi_basic_decode(wire.data[1], with_byte(read, 2, 0), &basic, &problem),
			 -1);
}

static bool has_a_meaning_above(const struct vector *vector)
{
	bool found = false;

	for (size_t i = 0; i < COUNT_OF(requests); i++)
		found |= strcmp(requests[i].name, vector->name) == 0;
	for (size_t i = 0; i < COUNT_OF(responses); i++)
		found |= strcmp(responses[i].name, vector->name) == 0;
	return found;
}

TEST(every_vector_holds_at_its_own_layer)
{
	struct vectors vectors;

	if (!load(&vectors))
		return;
	for (const struct vector *each = vectors.all; each < vectors.all + vectors.count; each++) {
		struct bytes bytes = each->bytes;

		if (in_layer(each, "crc32c"))
			assert_bytes(with_mic(cut_to(bytes, bytes.length - MI_MIC_BYTES)), bytes);
		else if (in_layer(each, "smbus-packet"))
			check_packet(each);
		else if (in_layer(each, "smbus-read"))
			check_basic_read(bytes);
		else if (in_layer(each, "mi-message"))
			ck_assert_msg(has_a_meaning_above(each), "%s is not tested", each->name);
		else
			ck_assert_str_eq(each->layer, "serial-frame");
	}
}

TEST(requests_encode_to_their_vectors)
{
	struct vectors vectors;

	if (!load(&vectors))
		return;
	for (size_t i = 0; i < COUNT_OF(requests); i++) {
		struct mi_request request = { .fields = requests[i].fields,
					      .controller_id = requests[i].controller_id };
		uint8_t message[MI_MAX_REQUEST_BYTES];

		assert_bytes((struct bytes){ message, mi_request_encode(&request, message) },
			     message_in(named(&vectors, requests[i].name)));
	}
}

TEST(responses_decode_to_their_meaning_and_not_when_cut)
{
	struct vectors vectors;

	if (!load(&vectors))
		return;
	for (size_t i = 0; i < COUNT_OF(responses); i++) {
		struct mi_response response = decoded(&vectors, responses[i].name);
		struct bytes message = message_in(named(&vectors, responses[i].name));

		ck_assert_int_eq(response.type, responses[i].type);
		ck_assert_int_eq(response.mi_status, responses[i].mi_status);
		ck_assert_int_eq(response.status, responses[i].status);
		ck_assert_uint_eq(response.result, responses[i].result);
		ck_assert_uint_eq(response.data.length, responses[i].data_bytes);
		for (size_t length = 0; length < message.length; length++)
			ck_assert(!mi_response_decode(cut_to(message, length), &response));
	}
}

TEST(the_specifications_identify_goes_to_its_two_packets_and_back)
{
	static const char *const names[] = { "identify_sn_request_pkt1",
					     "identify_sn_request_pkt2" };
	struct mi_request request = mi_identify(1, 0, MI_SERIAL_OFFSET, MI_SERIAL_BYTES);
	struct mctp_assembly assembly = { 0 };
	uint8_t bytes[MI_MAX_REQUEST_BYTES];
	struct vectors vectors;

	if (!load(&vectors))
		return;
	request.controller_id = 1;

	struct bytes message = { bytes, mi_request_encode(&request, bytes) };

	for (size_t i = 0; i < COUNT_OF(names); i++) {
		struct smbus_frame frame = { .destination = 0x1d, .source = 0x10 };
		struct mctp_packet packet =
			mctp_fragment((struct mctp_route){ 0, 0, 3, true }, message, i);

		assert_frames_as(frame, &packet, named(&vectors, names[i])->bytes);
		packet = packet_in(named(&vectors, names[i]), &frame);
		ck_assert(mctp_assemble(&assembly, &packet).complete == (i == 1));
	}
	assert_bytes((struct bytes){ assembly.message, assembly.length }, message);
}

TEST(response_bodies_decode_to_their_meaning)
{
	struct vectors vectors;
	struct mi_serial serial;
	struct mi_subsystem subsystem;
	struct mi_controller_health health;
	uint16_t ids[4];
	size_t count;

	if (!load(&vectors))
		return;
	ck_assert(mi_serial_decode(decoded(&vectors, "identify_sn_response").data, 4, &serial));
	ck_assert_str_eq(serial.text, "AZ123456");
	ck_assert(mi_subsystem_decode(decoded(&vectors, "subsys_info_response").data, &subsystem));
	ck_assert(subsystem.ports == 2 && subsystem.major == 1 && subsystem.minor == 2);
	ck_assert(mi_controller_list_decode(decoded(&vectors, "ctrl_list_response_two").data, ids,
					    COUNT_OF(ids), &count));
	ck_assert(count == 2 && ids[0] == 0 && ids[1] == 1);

	struct mi_response response = decoded(&vectors, "ctrl_health_response");

	ck_assert(mi_controller_health_decode(response.result, response.data, 0, &health));
	ck_assert(health.ready && health.shutdown_status == 0 && health.kelvin == 293);
	ck_assert(health.percent_used == 38 && health.percent_spare == 100);
	ck_assert_int_eq(decoded(&vectors, "replay_response").echoed_id, 0x45);
}
