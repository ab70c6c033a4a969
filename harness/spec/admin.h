/* Identifiers, command fields and statuses of the Admin command set that libnvme 1.3 lacks. */
#pragma once

#include <nvme/types.h>

/* Opcodes and log identifiers from here up are vendor specific. */
#define FIRST_VENDOR_CODE 0xc0

#define ADMIN_SANITIZE_NAMESPACE 0x8c

/* The I/O Command Set Independent Identify Namespace data structure, which holds NSTAT. */
#define CNS_NAMESPACE_STATUS NVME_IDENTIFY_CNS_CSI_INDEPENDENT_ID_NS

#define FEATURE_PLS_CONFIG 0x1b
/* The Save bit in CDW10 of Set Features. */
#define FEATURE_SAVE (1U << 31)

/* The Select field in CDW10 of Get Features. */
#define FEATURE_SELECT_SHIFT 8

/* Bit 0 of an opcode says that data goes to the drive. */
#define OPCODE_SENDS_DATA 0x01

/* CDW13 of Get LBA Status: scan for untracked blocks, in a range of one. */
#define LBA_STATUS_SCAN_ONE_BLOCK 0x10000001U

#define LOG_ROTATIONAL_MEDIA 0x16
/* The Log Specific Parameter and the Retain Asynchronous Event bit in CDW10 of Get Log Page. */
#define LOG_LSP_SHIFT 8
#define LOG_RAE (1U << 15)

/* Codes of the NVM Subsystem Hardware Error event in the Persistent Event Log. */
#define HARDWARE_ERROR_CRITICAL_WARNING 0x06
#define HARDWARE_ERROR_UNSAFE_SHUTDOWN 0x08
#define HARDWARE_ERROR_FATAL_STATUS 0x09
#define HARDWARE_ERROR_MEDIA 0x0a

/* The event for an unsafe shutdown holds the count, and from revision 2 on a byte of flags. */
#define UNSAFE_EVENT_COUNT_BYTES 16
#define UNSAFE_EVENT_REVISION_WITH_FLAGS 2
#define UNSAFE_EVENT_OUT_OF_BAND 0x01U

#define STATUS_POWER_LOSS NVME_SC_POWER_LOSS
#define STATUS_MEDIA_NOT_READY NVME_SC_ADMIN_CMD_MEDIA_NOT_READY

/* Firmware Commit has succeeded, and a Controller Reset will not activate the image. */
static inline bool status_asks_for_wider_reset(int status)
{
	return status == (NVME_SCT_CMD_SPECIFIC << 8 | NVME_SC_FW_NEEDS_CONV_RESET) ||
	       status == (NVME_SCT_CMD_SPECIFIC << 8 | NVME_SC_FW_NEEDS_SUBSYS_RESET);
}
