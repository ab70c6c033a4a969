/* A whole response, from its message type byte on; what it carries; and Basic Management reads. */
#include <stdlib.h>

#include "harness/mi/mctp_packet.h"
#include "harness/mi/message.h"
#include "harness/mi/smbus_frame.h"
#include "harness/spec/aem.h"
#include "harness/spec/optional_commands.h"
#include "tests/fuzz/mutate.h"
#include "tests/fuzz/property.h"
#include "tests/fuzz/recording.h"

#define TYPE_NVME_MI 0x84
/* CRC-32C notices any damage that lies within 32 bits. */
#define BURST_BYTES 4

static void check_lists(struct bytes data)
{
	struct shutdown_occurrence occurrence;

	for (size_t at = 0; aem_next_shutdown(data, &at, &occurrence);)
		HOLDS(at <= data.length, "an occurrence ends at byte %zu", at);
	if (aem_supports(data, AE_SHUTDOWN_STATUS))
		HOLDS(data.data[0], "an empty list has an event");
	if (optional_commands_have(data, NMIMT_ADMIN, nvme_admin_format_nvm))
		HOLDS(get_le16(data.data), "an empty list has a command");
}

static void check_bodies(const struct mi_response *response, struct random *random)
{
	struct bytes data = { exact_copy(response->data), response->data.length };
	struct mi_controller_health health;
	struct mi_subsystem subsystem;
	struct mi_serial serial;
	uint16_t ids[4];
	size_t count;

	if (mi_subsystem_decode(data, &subsystem))
		HOLDS(subsystem.ports >= 1, "a subsystem has %d ports", subsystem.ports);
	if (mi_controller_list_decode(data, ids, COUNT_OF(ids), &count))
		HOLDS(count == (size_t)min_i64(get_le16(data.data), COUNT_OF(ids)) &&
			      (!count || ids[count - 1] == get_le16(data.data + 2 * count)),
		      "the controller list is misread");
	if (mi_controller_health_decode(response->result, data, random_below(random, 3), &health))
		HOLDS(bits_of(response->result, 23, 16) > 0, "an empty poll has an entry");
	if (mi_serial_decode(data, random_below(random, MI_SERIAL_OFFSET + 2), &serial))
		expect_clean(serial.text);
	check_lists(data);
	free((void *)data.data);
}

static void expect_damage_noticed(struct bytes message, struct random *random)
{
	size_t at = random_below(random, message.length - BURST_BYTES + 1);
	uint8_t *damaged = exact_copy(message);
	struct mi_response response;

	damaged[at] ^= random_between(random, 1, UINT8_MAX);
	/* With a new type and new flags it is a control message, which has no MIC. */
	for (size_t i = 1; at > 0 && i < BURST_BYTES; i++)
		damaged[at + i] ^= random_next(random);
	HOLDS(!mi_response_decode((struct bytes){ damaged, message.length }, &response),
	      "damage from byte %zu on goes unnoticed", at);
	free(damaged);
}

static bool check_response(struct bytes message, struct random *random)
{
	struct mi_response response;

	if (!mi_response_decode(message, &response)) {
		HOLDS(!response.data.length && !response.status && !response.result,
		      "a refused response has values");
		return false;
	}
	HOLDS(lies_within(response.data, message), "the data is out of bounds");
	HOLDS(response.slot < MI_SLOTS, "it is for slot %d", response.slot);
	check_bodies(&response, random);
	if (response.type == OOB_MCTP_CONTROL)
		return true;
	HOLDS(lies_within(response.data,
			  (struct bytes){ message.data, message.length - MI_MIC_BYTES }),
	      "the MIC counts as data");
	HOLDS(response.mi_status == MI_STATUS_SUCCESS ||
		      (!response.data.length && !response.status),
	      "a response with status %02Xh has a command's outcome", response.mi_status);
	expect_damage_noticed(message, random);
	return true;
}

static bool check_basic(uint8_t code, struct bytes read, struct random *random)
{
	struct mi_basic basic = { 0 };
	struct problem problem = { "" };
	uint8_t *damaged;

	if (mi_basic_decode(code, read, &basic, &problem) < 0) {
		HOLDS(strstr(problem.text, "block "), "the error has no place: %s", problem.text);
		return false;
	}
	expect_clean(basic.serial.text);
	damaged = exact_copy(read);
	damaged[random_below(random, read.length)] ^= random_between(random, 1, UINT8_MAX);
	HOLDS(mi_basic_decode(code, (struct bytes){ damaged, read.length }, &basic, &problem) < 0,
	      "a damaged Basic Management read is accepted");
	free(damaged);
	return true;
}

static bool check(struct bytes input)
{
	struct random random = random_from(input);
	int accepted = check_response(input, &random);

	accepted += check_basic(MI_BASIC_STATUS_CODE, input, &random);
	accepted += check_basic(MI_BASIC_IDENTITY_CODE, input, &random);
	return accepted > 0;
}

static void take_response(struct corpus *seeds, const struct event *event)
{
	static struct mctp_assembly assembly;
	struct mctp_packet packet;

	if (event->kind == EVENT_PACKET && event->packet.from_drive &&
	    mctp_packet_decode(event->packet.bytes, &packet) &&
	    mctp_assemble(&assembly, &packet).complete)
		corpus_add(seeds, (struct bytes){ assembly.message, assembly.length });
}

static void seed_basic(struct corpus *seeds, uint8_t code, size_t length)
{
	uint8_t transfer[3 + MI_BASIC_IDENTITY_BYTES] = { MI_BASIC_ADDRESS << 1, code,
							  MI_BASIC_ADDRESS << 1 | 1, length - 2 };

	transfer[2 + length] = smbus_pec(0, (struct bytes){ transfer, 2 + length });
	corpus_add(seeds, (struct bytes){ transfer + 3, length });
}

static void seed(struct corpus *seeds)
{
	recorded_events(seeds, take_response);
	seed_basic(seeds, MI_BASIC_STATUS_CODE, MI_BASIC_STATUS_BYTES);
	seed_basic(seeds, MI_BASIC_IDENTITY_CODE, MI_BASIC_IDENTITY_BYTES);
}

static void mutate(struct buffer *input, struct bytes donor, struct random *random)
{
	mutate_bytes(input, donor, random);
	if (input->length > MI_MIC_BYTES && input->data[0] == TYPE_NVME_MI &&
	    !random_one_in(random, 8)) {
		struct bytes body = { input->data, input->length - MI_MIC_BYTES };

		put_le32(input->data + body.length, mi_mic(body));
	}
}

const struct target mi_target = { "mi", check, seed, mutate, 20000 };
