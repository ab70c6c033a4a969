/* Register bits and NVMe-MI codes that libnvme 1.3 lacks, or has only as shifts and masks. */
#pragma once

#include <nvme/types.h>
#include <stdint.h>

#define CAP_NSSRS (UINT64_C(1) << 36)
#define CAP_CPS_WIDE (UINT64_C(1) << 47)
#define CAP_NSSS (UINT64_C(1) << 58)
#define CAP_CRMS (UINT64_C(3) << 59)
#define CAP_NSSES (UINT64_C(1) << 61)

#define CC_EN (1U << 0)
#define CC_SHN (3U << 14)
#define CC_SHN_ABRUPT (2U << 14)
#define CC_CRIME (1U << 24)

#define CSTS_RDY (1U << 0)
#define CSTS_CFS (1U << 1)
#define CSTS_ST (1U << 6)

#define REGISTER_NSSD 0x64
#define NSSR_RESET 0x4e564d65U
#define NSSD_NORMAL 0x4e726d6cU
#define NSSD_ABRUPT 0x41627074U

#define FEATURE_PLS_CONFIG 0x1b

#define STATUS_POWER_LOSS NVME_SC_POWER_LOSS
#define STATUS_MEDIA_NOT_READY NVME_SC_ADMIN_CMD_MEDIA_NOT_READY

#define MI_READ_DATA_STRUCTURE 0x00
#define MI_CONTROLLER_HEALTH_POLL 0x02
#define MI_VPD_READ 0x05
#define MI_RESET 0x07
#define MI_SHUTDOWN 0x0c

#define MI_STATUS_UNABLE_TO_ABORT 0x08

#define PRIMITIVE_PAUSE 0x00
#define PRIMITIVE_RESUME 0x01
#define PRIMITIVE_ABORT 0x02
#define PRIMITIVE_REPLAY 0x04

#define MCTP_SET_ENDPOINT_ID 0x01
#define MCTP_GET_VERSION 0x04
#define MCTP_GET_MESSAGE_TYPES 0x05
