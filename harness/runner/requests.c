#include "harness/runner/requests.h"

#include "harness/plan/case/command_actions.h"
#include "harness/runner/command_support.h"
#include "harness/spec/admin.h"
#include "harness/spec/mi.h"

#define LOG_LSP_MASK (0x7fU << LOG_LSP_SHIFT)
#define FWUG_UNIT_BYTES 4096U
#define FWUG_ANY 0xff

_Static_assert(STEP_LABEL_BYTES == TIMELINE_LABEL_BYTES, "the timeline holds any label");

/* One command of a step. */
struct part {
	struct command_arguments arguments;
	struct bytes data;
	struct command_origin origin;
};

uint32_t namespace_of(const struct session *session)
{
	return session->setup.slot->scratch.nsid ? session->setup.slot->scratch.nsid : 1;
}

static bool is_download(const struct step *step)
{
	return step->command.name == COMMAND_FIRMWARE_DOWNLOAD;
}

uint32_t request_total_bytes(const struct session *session, const struct step *step)
{
	int64_t left = (int64_t)session->setup.slot->firmware_image.length - step->command.offset;

	if (is_download(step))
		return max_i64(0, min_i64(left, step->command.bytes ?: left));
	return step_command_arguments(step).bytes;
}

uint32_t request_part_bytes(const struct session *session, const struct step *step)
{
	uint8_t fwug = command_support_identify(session, step)->fwug;
	uint32_t most =
		step->kind == STEP_OOB
			? MI_MOST_DATA_BYTES
			: controller_max_transfer_bytes(session->controllers[step->controller]);
	uint32_t granule = fwug * FWUG_UNIT_BYTES;

	if (is_download(step) && fwug && fwug != FWUG_ANY && granule <= most)
		return most - most % granule;
	return most;
}

/* Only the first part may create telemetry data or establish a reporting context. */
static void continue_log(struct command_arguments *arguments, uint8_t log, uint32_t done)
{
	struct command_dwords *dwords = &arguments->dwords;
	uint64_t offset = ((uint64_t)dwords->cdw13 << 32 | dwords->cdw12) + done;

	dwords->cdw12 = bits_of(offset, 31, 0);
	dwords->cdw13 = bits_of(offset, 63, 32);
	if (done && (log == NVME_LOG_LID_TELEMETRY_HOST || log == NVME_LOG_LID_PERSISTENT_EVENT))
		dwords->cdw10 &= ~LOG_LSP_MASK;
}

static void split(const struct session *session, const struct step *step, uint32_t done,
		  struct part *part)
{
	uint32_t left = request_total_bytes(session, step) - done;
	struct command_arguments *arguments = &part->arguments;

	arguments->bytes = min_i64(left, request_part_bytes(session, step));
	part->origin.part_offset = done;
	part->origin.more_parts = arguments->bytes < left;
	if (is_download(step)) {
		arguments->offset += done;
		if (left)
			part->data = (struct bytes){ session->setup.slot->firmware_image.data +
							     arguments->offset,
						     arguments->bytes };
		return;
	}
	continue_log(arguments, bits_of(step_command_built(step).dwords.cdw10, 7, 0), done);
	if (part->origin.more_parts)
		arguments->dwords.cdw10 |= LOG_RAE;
}

static struct part part_of(const struct session *session, const struct step *step, uint32_t done)
{
	struct part part = { step_command_arguments(step),
			     step->command.data,
			     { .by_step = true } };
	struct command_arguments *arguments = &part.arguments;
	enum command_name name = step->command.name;

	memcpy(part.origin.label, step->command.label, sizeof(part.origin.label));
	arguments->nsid = namespace_of(session);
	arguments->block = session->setup.slot->scratch.first_block;
	if (command_row(name)->length == LENGTH_IN_BLOCKS) {
		arguments->blocks = 1;
		arguments->bytes = load_block_bytes(session->io->load);
	} else if (name == COMMAND_FORMAT) {
		arguments->dwords.cdw10 |= session->alterations->format_cdw10;
	} else if (step->command.action == COMMAND_ACTION_ACTIVATE_CURRENT) {
		arguments->dwords.cdw10 |= (uint32_t)session->firmware->active_slot;
	} else if (name == COMMAND_SANITIZE) {
		arguments->dwords.cdw10 |=
			command_action_bits(name, command_support_sanitize_action(session, step));
	} else if (step_is_log(step) || is_download(step)) {
		split(session, step, done, &part);
	}
	return part;
}

/* A soak sends the other named commands by the thousand, and nothing reads their data. */
static bool keeps_data(const struct session *session, const struct step *step)
{
	enum command_name name = step->command.name;

	return *step->command.label || session->by_hand->active ||
	       (name != COMMAND_IDENTIFY && name != COMMAND_NAMESPACE_STATUS &&
		name != COMMAND_GET_FEATURE && name != COMMAND_READ);
}

struct command command_part_of(const struct session *session, const struct step *step,
			       uint32_t done)
{
	struct part part = part_of(session, step, done);
	struct command command = command_from_table(step->command.name, part.arguments);

	command.origin = part.origin;
	command.data = part.data;
	if (part.data.length)
		command.read_bytes = 0;
	if (keeps_data(session, step) && done < TIMELINE_STEP_DATA_BYTES)
		command.kept_bytes = TIMELINE_STEP_DATA_BYTES - done;
	if (command.queue == ADMIN_QUEUE &&
	    command_may_take_long(command.opcode, command.dwords.cdw10))
		command.timeout_ns = LONG_COMMAND_TIMEOUT_NS;
	return command;
}

struct command command_of(const struct session *session, const struct step *step)
{
	return command_from_table(step->command.name, part_of(session, step, 0).arguments);
}

struct mi_request oob_part_of(const struct session *session, const struct step *step, uint32_t done)
{
	enum command_name name = step->command.name;
	struct part part = part_of(session, step, done);
	struct mi_request request = mi_request_from_table(name, part.arguments);

	request.fields.origin = part.origin;
	request.fields.sent_bytes = (uint32_t)part.data.length;
	request.data = part.data.data;
	request.fields.slot = command_row(name)->on_both_slots ? 0 : step->command.slot;
	if (step->command.clear)
		request.fields.word1 |= MI_NMD1_CLEAR_FLAGS;
	if (request.fields.type == OOB_ADMIN || request.fields.type == OOB_PCIE) {
		request.controller = step->controller;
		request.controller_id =
			session->identity->functions[step->controller].identify.controller_id;
	}
	if (request.fields.type != OOB_ADMIN)
		return request;
	if (step->command.without_rae && !part.origin.more_parts)
		request.fields.word0 &= ~LOG_RAE;
	request.fields.flags = step->command.legacy_flags | (step->command.ish ? OOB_FLAG_ISH : 0);
	return request;
}

struct mi_request oob_request_of(const struct session *session, const struct step *step)
{
	struct mi_request request = oob_part_of(session, step, 0);

	request.fields.origin = (struct command_origin){ .by_step = true };
	return request;
}
