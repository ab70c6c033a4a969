/* The command that an `oob` or a `command` step stands for. */
#include "harness/plan/case/step.h"

#include "harness/plan/case/command_actions.h"
#include "harness/spec/admin.h"
#include "harness/spec/features.h"
#include "harness/spec/mi.h"

#define LOG_LSI_SHIFT 16

enum command_path step_command_path(const struct step *step)
{
	return step->kind == STEP_OOB ? PATH_OUT_OF_BAND : PATH_IN_BAND;
}

bool step_is_raw(const struct step *step)
{
	return step->command.name == COMMAND_RAW || step->command.name == COMMAND_RAW_MI;
}

bool step_is_log(const struct step *step)
{
	return command_row(step->command.name)->length == LENGTH_IN_NUMD;
}

bool step_offset_is_dofst(const struct step *step)
{
	return step->kind == STEP_OOB &&
	       (step->command.name == COMMAND_RAW || command_row(step->command.name)->takes_offset);
}

static bool is_raw_mi(const struct step *step, uint8_t opcode, uint32_t last_type)
{
	return step->command.name == COMMAND_RAW_MI && step->command.mi_opcode == opcode &&
	       bits_of(step->command.nmd0, 31, 24) <= last_type;
}

bool step_resets_subsystem(const struct step *step)
{
	return is_raw_mi(step, MI_OPCODE_RESET, 0);
}

bool step_shuts_down_subsystem(const struct step *step)
{
	return is_raw_mi(step, MI_OPCODE_SHUTDOWN, bits_of(MI_NMD0_ABRUPT_SHUTDOWN, 31, 24));
}

/* The members that mean nothing for the step's command are 0. */
static struct command_dwords dwords_of(const struct step *step)
{
	struct command_dwords dwords = step->command.dwords;

	dwords.cdw10 |= command_action_bits(step->command.name, step->command.action) |
			(uint32_t)step->command.lsp << LOG_LSP_SHIFT |
			(uint32_t)step->command.select << FEATURE_SELECT_SHIFT |
			(step->command.save ? FEATURE_SAVE : 0) | step->command.firmware_slot |
			step->command.nmd0;
	dwords.cdw11 |=
		step->command.lsi << LOG_LSI_SHIFT | step->command.value | step->command.nmd1;
	if (step_is_log(step) && !step_offset_is_dofst(step))
		dwords.cdw12 |= step->command.offset;
	return dwords;
}

/* A raw command with no `bytes` reads what its dwords ask for. */
static uint32_t bytes_asked_for(const struct step *step, struct command_arguments arguments)
{
	struct built_command built = command_build(COMMAND_RAW, PATH_IN_BAND, arguments);
	uint64_t asked = command_asked_bytes(&built);

	asked -= asked < step->command.offset ? asked : step->command.offset;
	return asked > UINT32_MAX ? UINT32_MAX : (uint32_t)asked;
}

struct command_arguments step_command_arguments(const struct step *step)
{
	enum command_name name = step->command.name;
	enum command_path path = step_command_path(step);
	struct command_arguments arguments = {
		.id = step->command.id,
		.opcode = name == COMMAND_RAW_MI ? step->command.mi_opcode : step->command.opcode,
		.bytes = command_default_bytes(name, path),
		.dwords = dwords_of(step),
	};

	if (step->command.data.length)
		arguments.bytes = (uint32_t)step->command.data.length;
	else if (step->command.bytes && command_takes_bytes(name, path))
		arguments.bytes = step->command.bytes;
	else if (name == COMMAND_RAW)
		arguments.bytes = bytes_asked_for(step, arguments);
	else if (name == COMMAND_GET_FEATURE && path == PATH_OUT_OF_BAND)
		arguments.bytes = feature_data_bytes(arguments.dwords.cdw10 | arguments.id,
						     arguments.dwords.cdw11);
	if (step_offset_is_dofst(step) || name == COMMAND_FIRMWARE_DOWNLOAD)
		arguments.offset = step->command.offset;
	return arguments;
}

struct built_command step_command_built(const struct step *step)
{
	return command_build(step->command.name, step_command_path(step),
			     step_command_arguments(step));
}
