/* The numbers of NVMe-MI, and of the MCTP and SMBus layers below it. */
#pragma once

#include <nvme/mi.h>

#include "harness/util/span.h"

#define MI_SLOTS 2
/* The most data that one message carries. */
#define MI_MOST_DATA_BYTES 4096

/* The limit from a request to its response. */
#define MI_TIME_LIMIT_NS (100 * NS_PER_MS)
/* The unit of the More Processing Required Time, and the value that sets no limit. */
#define MPRT_UNIT_NS (100 * NS_PER_MS)
#define MPRT_UNBOUNDED 0xffff

#define MI_VERSION(major, minor) ((unsigned)(major) << 8 | (unsigned)(minor))

/* NMIMT, the type of an NVMe-MI message. */
enum nmimt {
	NMIMT_PRIMITIVE = 0,
	NMIMT_MI = 1,
	NMIMT_ADMIN = 2,
	NMIMT_PCIE = 4,
	NMIMT_AEM = 5,
};

enum mi_opcode {
	MI_OPCODE_READ_STRUCTURE = nvme_mi_mi_opcode_mi_data_read,
	MI_OPCODE_SUBSYSTEM_HEALTH = nvme_mi_mi_opcode_subsys_health_status_poll,
	MI_OPCODE_CONTROLLER_HEALTH = 0x02,
	MI_OPCODE_CONFIGURATION_SET = nvme_mi_mi_opcode_configuration_set,
	MI_OPCODE_CONFIGURATION_GET = nvme_mi_mi_opcode_configuration_get,
	MI_OPCODE_VPD_READ = 0x05,
	MI_OPCODE_VPD_WRITE = 0x06,
	MI_OPCODE_RESET = 0x07,
	MI_OPCODE_SHUTDOWN = 0x0c,
};

/* NMD0 of Read NVMe-MI Data Structure. */
#define MI_NMD0_SUBSYSTEM_INFORMATION ((uint32_t)nvme_mi_dtyp_subsys_info << 24)
#define MI_NMD0_FIRST_PORT ((uint32_t)nvme_mi_dtyp_port_info << 24)
#define MI_NMD0_CONTROLLER_LIST ((uint32_t)nvme_mi_dtyp_ctrl_list << 24)
/* The controller ID goes into the low half. */
#define MI_NMD0_OPTIONAL_COMMANDS ((uint32_t)nvme_mi_dtyp_opt_cmd_support << 24)
/* NMD0 of Controller Health Status Poll: every kind of function, changed or not, up to 255. */
#define MI_NMD0_ALL_CONTROLLERS 0x87fe0000U
/* NMD1 of both health polls: Clear Changed Flags, or Clear Status. */
#define MI_NMD1_CLEAR_FLAGS 0x80000000U
/* NMD0 of Shutdown. */
#define MI_NMD0_NORMAL_SHUTDOWN 0x00000000U
#define MI_NMD0_ABRUPT_SHUTDOWN 0x01000000U
#define MI_NMD0_RESERVED_SHUTDOWN 0x02000000U

/* The opcode of PCIe Configuration Read, and an offset for it. */
#define MI_PCIE_CONFIG_READ 0x00
#define MI_PCIE_BAR_0 0x10

enum mi_primitive_opcode {
	MI_PRIMITIVE_PAUSE = 0x00,
	MI_PRIMITIVE_RESUME = 0x01,
	MI_PRIMITIVE_ABORT = 0x02,
	MI_PRIMITIVE_GET_STATE = 0x03,
	MI_PRIMITIVE_REPLAY = 0x04,
};

/* Also a control message's completion code for success. */
#define MI_STATUS_SUCCESS NVME_MI_RESP_SUCCESS
#define MI_STATUS_MORE_PROCESSING NVME_MI_RESP_MPR
#define MI_STATUS_UNABLE_TO_ABORT 0x08
#define MI_STATUS_PCIE_INACCESSIBLE 0x21
#define MI_STATUS_SANITIZE_IN_PROGRESS 0x2a

/* The MCTP control messages (DSP0236). */
enum mi_control_command {
	MI_CONTROL_SET_EID = 0x01,
	MI_CONTROL_GET_EID = 0x02,
	MI_CONTROL_GET_VERSIONS = 0x04,
	MI_CONTROL_GET_MESSAGE_TYPES = 0x05,
	MI_CONTROL_GET_VENDOR_SUPPORT = 0x06,
};

#define MI_CONTROL_NOT_READY 0x04
/* Asks Get MCTP Version Support about the base protocol instead of one message type. */
#define MCTP_BASE_PROTOCOL 0xff

/* Eight data bits and the acknowledgement. */
#define BUS_CLOCKS_PER_BYTE 9

/* The least that a FRU Information Device holds. */
#define FRU_BYTES 256
