#include "harness/plan/bench/permissions.h"

#include "harness/spec/admin.h"
#include "harness/spec/features.h"

#define LACKS(what, word) what "; to permit that, add " word " to the slot's \"allow\""

/*
 * One dword holds the whole of each of these, so it can be put back, saved or not. Others may do
 * more than hold a value, or hand the drive an address in the host's memory.
 */
static bool feature_can_be_restored(uint8_t feature)
{
	switch (feature) {
	case NVME_FEAT_FID_ARBITRATION:
	case NVME_FEAT_FID_POWER_MGMT:
	case NVME_FEAT_FID_TEMP_THRESH:
	case NVME_FEAT_FID_ERR_RECOVERY:
	case NVME_FEAT_FID_VOLATILE_WC:
	case NVME_FEAT_FID_IRQ_COALESCE:
	case NVME_FEAT_FID_IRQ_CONFIG:
	case NVME_FEAT_FID_WRITE_ATOMIC:
	case NVME_FEAT_FID_ASYNC_EVENT:
	case NVME_FEAT_FID_HCTM:
	case NVME_FEAT_FID_NOPSC:
	case FEATURE_PLS_CONFIG:
	case NVME_FEAT_FID_SW_PROGRESS:
		return true;
	default:
		return false;
	}
}

unsigned permissions_needed(const struct step *step)
{
	struct built_command built;
	unsigned raw;

	if (!step_is_command(step))
		return 0;
	built = step_command_built(step);
	raw = step_is_raw(step) ? 1U << PERMIT_RAW : 0;
	switch (command_effect_of(built.type, built.opcode, built.dwords.cdw10)) {
	case ALTERS_NOTHING:
		return 0;
	case ALTERS_FORMAT:
		return raw | 1U << PERMIT_FORMAT;
	case ALTERS_SANITIZE:
		return raw | 1U << PERMIT_SANITIZE;
	case ALTERS_FIRMWARE:
		return raw | 1U << PERMIT_FIRMWARE;
	case ALTERS_FEATURES:
		/* One value is kept to be restored, so a change to all namespaces could not be
		 * undone. */
		return feature_can_be_restored(bits_of(built.dwords.cdw10, 7, 0)) &&
				       built.dwords.nsid != NVME_NSID_ALL
			       ? raw
			       : 1U << PERMIT_RAW;
	case ALTERS_ENDPOINT:
	case ALTERS_STATE:
		return raw;
	case ALTERS_BLOCKS:
	case ALTERS_OTHER:
		break;
	}
	return 1U << PERMIT_RAW;
}

const char *permissions_lacking(const struct slot *slot, const struct step *step)
{
	static const char *const reasons[PERMIT_COUNT] = {
		[PERMIT_RAW] = LACKS("it sends a command that may alter the drive", "raw"),
		[PERMIT_FORMAT] = LACKS("it formats a namespace", "format"),
		[PERMIT_SANITIZE] = LACKS("it sanitizes the drive", "sanitize"),
		[PERMIT_FIRMWARE] = LACKS("it changes the drive's firmware", "firmware"),
	};
	unsigned lacking = permissions_needed(step) & ~slot->allow;

	return lacking ? reasons[__builtin_ctz(lacking)] : NULL;
}
