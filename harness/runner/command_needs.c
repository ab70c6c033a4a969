#include "harness/runner/command_needs.h"

#include <endian.h>

#include "harness/plan/bench/permissions.h"
#include "harness/runner/command_support.h"
#include "harness/runner/requests.h"
#include "harness/runner/state.h"
#include "harness/spec/admin.h"

#define UNLESS(supported, what) ((supported) ? NULL : "the drive does not support " what)

const char *command_missing_from_bench(const struct session *session, const struct step *step)
{
	const struct slot *slot = session->setup.slot;
	const char *lacking = permissions_lacking(slot, step);

	if (lacking || step->command.name != COMMAND_FIRMWARE_DOWNLOAD)
		return lacking;
	if (!slot->firmware_image.length)
		return "the slot has no \"firmware_image\"";
	return request_total_bytes(session, step)
		       ? NULL
		       : "\"offset\" is past the end of the firmware image";
}

static const char *unsupported(const struct nvme_id_ctrl *page, const struct step *step)
{
	enum command_action action = step->command.action;
	uint16_t oacs = le16toh(page->oacs);

	switch (step->command.name) {
	case COMMAND_SELF_TEST:
		return UNLESS(oacs & NVME_CTRL_OACS_SELF_TEST, "Device Self-test");
	case COMMAND_SECURITY_RECEIVE:
		return UNLESS(oacs & NVME_CTRL_OACS_SECURITY, "Security Receive");
	case COMMAND_GET_LBA_STATUS:
		return UNLESS(oacs & NVME_CTRL_OACS_LBA_STATUS, "Get LBA Status");
	case COMMAND_FIRMWARE_DOWNLOAD:
	case COMMAND_FIRMWARE_COMMIT:
		return UNLESS(oacs & NVME_CTRL_OACS_FW, "firmware updates");
	case COMMAND_FORMAT:
		return UNLESS(oacs & NVME_CTRL_OACS_FORMAT, "Format NVM")
			       ?: UNLESS(action != COMMAND_ACTION_CRYPTO_ERASE ||
						 page->fna & NVME_CTRL_FNA_CRYPTO_ERASE,
					 "a Format with a cryptographic erase");
	case COMMAND_SANITIZE:
	case COMMAND_SANITIZE_LOG:
		return UNLESS(command_support_reported_action(page, COMMAND_ACTION_USUAL),
			      "Sanitize")
			       ?: UNLESS(command_support_reported_action(page, action),
					 "this Sanitize action");
	case COMMAND_HOST_TELEMETRY_LOG:
	case COMMAND_CONTROLLER_TELEMETRY_LOG:
		return UNLESS(page->lpa & NVME_CTRL_LPA_TELEMETRY, "the telemetry logs");
	case COMMAND_EVENT_LOG:
		return UNLESS(page->lpa & NVME_CTRL_LPA_PERSETENT_EVENT,
			      "the Persistent Event Log");
	case COMMAND_FLUSH_ALL:
		return UNLESS((page->vwc & NVME_CTRL_VWC_FLUSH) == NVME_CTRL_VWC_FLUSH,
			      "a Flush of all namespaces");
	case COMMAND_SET_FEATURE:
	case COMMAND_GET_FEATURE:
		return UNLESS((!step->command.save && !step->command.select) ||
				      le16toh(page->oncs) & NVME_CTRL_ONCS_SAVE_FEATURES,
			      "the Save and Select fields of features");
	default:
		return NULL;
	}
}

const char *command_missing_from_drive(const struct session *session, const struct step *step)
{
	const struct nvme_id_ctrl *page = command_support_identify(session, step);
	bool needs_offset = step_is_log(step) && !step_offset_is_dofst(step) &&
			    (step->command.offset || request_total_bytes(session, step) >
							     request_part_bytes(session, step));

	return unsupported(page, step)
		       ?: UNLESS(!needs_offset || page->lpa & NVME_CTRL_LPA_EXTENDED,
				 "offsets in Get Log Page");
}
