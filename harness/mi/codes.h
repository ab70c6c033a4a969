/* The numbers of NVMe-MI and MCTP that requests carry. libnvme 1.3 names too few of them. */
#pragma once

#define MI_SLOTS 2

enum mi_opcode {
	MI_OPCODE_READ_STRUCTURE = 0x00,
	MI_OPCODE_SUBSYSTEM_HEALTH = 0x01,
	MI_OPCODE_CONTROLLER_HEALTH = 0x02,
	MI_OPCODE_CONFIGURATION_SET = 0x03,
	MI_OPCODE_CONFIGURATION_GET = 0x04,
	MI_OPCODE_VPD_READ = 0x05,
	MI_OPCODE_RESET = 0x07,
	MI_OPCODE_SHUTDOWN = 0x0c,
};

/* NMD0 of Read NVMe-MI Data Structure. */
#define MI_NMD0_SUBSYSTEM_INFORMATION 0x00000000U
#define MI_NMD0_CONTROLLER_LIST 0x02000000U
/* NMD0 of Controller Health Status Poll: every kind of function, changed or not, up to 255. */
#define MI_NMD0_ALL_CONTROLLERS 0x87fe0000U
/* NMD0 of Shutdown. */
#define MI_NMD0_NORMAL_SHUTDOWN 0x00000000U
#define MI_NMD0_ABRUPT_SHUTDOWN 0x01000000U

enum mi_primitive_opcode {
	MI_PRIMITIVE_PAUSE = 0x00,
	MI_PRIMITIVE_RESUME = 0x01,
	MI_PRIMITIVE_ABORT = 0x02,
	MI_PRIMITIVE_GET_STATE = 0x03,
	MI_PRIMITIVE_REPLAY = 0x04,
};

/* Also a control message's completion code for success. */
#define MI_STATUS_SUCCESS 0x00
#define MI_STATUS_MORE_PROCESSING 0x01

enum mi_control_command {
	MI_CONTROL_SET_EID = 0x01,
	MI_CONTROL_GET_EID = 0x02,
	MI_CONTROL_GET_VERSIONS = 0x04,
	MI_CONTROL_GET_MESSAGE_TYPES = 0x05,
	MI_CONTROL_GET_VENDOR_SUPPORT = 0x06,
};

#define MI_CONTROL_NOT_READY 0x04
