/*
 * The table of commands. Each row fills in a `struct command_row`, which commands.h explains.
 *
 * COMMAND(NAME, word, ...) is a command that a case file can name. WORDLESS(NAME, ...) is one that
 * only the harness sends, or that it only recognizes. Whoever includes this file defines both.
 *
 * `accesses_media` follows NVMe Base 2.1, Figure 84. The order of the rows decides only which of
 * the weighted ones a seed of `explore` picks.
 */

/* Admin commands. */
COMMAND(IDENTIFY, "identify", ROW_IDENTIFY(NVME_IDENTIFY_CNS_CTRL), .takes_offset = true,
	.oob_weight = 1, .in_band_weight = 1)
COMMAND(NAMESPACE_STATUS, "namespace-status", ROW_IDENTIFY(CNS_NAMESPACE_STATUS),
	.scope = SCOPE_NAMESPACE)
COMMAND(SELF_TEST_LOG, "self-test-log",
	ROW_LOG(NVME_LOG_LID_DEVICE_SELF_TEST, sizeof(struct nvme_self_test_log)),
	.accesses_media = true, .oob_weight = 1)
COMMAND(FIRMWARE_SLOT_LOG, "firmware-slot-log",
	ROW_LOG(NVME_LOG_LID_FW_SLOT, sizeof(struct nvme_firmware_slot)), .accesses_media = true,
	.takes_offset = true, .oob_weight = 11, .in_band_weight = 2)
COMMAND(SMART_LOG, "smart-log", ROW_LOG(NVME_LOG_LID_SMART, sizeof(struct nvme_smart_log)),
	.oob_weight = 1, .in_band_weight = 1)
COMMAND(ERROR_LOG, "error-log", ROW_LOG(NVME_LOG_LID_ERROR, sizeof(struct nvme_error_log_page)),
	.oob_weight = 1)
COMMAND(SANITIZE_LOG, "sanitize-log",
	ROW_LOG(NVME_LOG_LID_SANITIZE, sizeof(struct nvme_sanitize_log_page)))
COMMAND(LOG, "log", ROW_ANY_LOG(512), .selector = SELECTOR_GIVEN, .title = "Get Log Page",
	.label = "Log")
/* Some features return data, which the drive must not write to address 0. */
COMMAND(GET_FEATURE, "get-feature", ROW_ADMIN(nvme_admin_get_features), .selector = SELECTOR_GIVEN,
	.length = LENGTH_OF_PAGE, .in_band_bytes = NVME_IDENTIFY_DATA_SIZE, .title = "Get Features",
	.label = "Get Feature", .oob_weight = 1)
WORDLESS(ANY_IDENTIFY, ROW_ANY_IDENTIFY, .selector = SELECTOR_GIVEN, .scope = SCOPE_NAMESPACE,
	 .title = "Identify CNS", .label = "Identify")
COMMAND(SET_FEATURE, "set-feature", ROW_ADMIN(nvme_admin_set_features), .selector = SELECTOR_GIVEN,
	.alters = ALTERS_FEATURES, .title = "Set Features", .label = "Set Feature")
WORDLESS(CREATE_SQ, ROW_QUEUE(nvme_admin_create_sq), .title = "Create I/O Submission Queue",
	 .label = "Create SQ")
WORDLESS(CREATE_CQ, ROW_QUEUE(nvme_admin_create_cq), .title = "Create I/O Completion Queue",
	 .label = "Create CQ")
WORDLESS(DELETE_SQ, ROW_QUEUE(nvme_admin_delete_sq), .title = "Delete I/O Submission Queue",
	 .label = "Delete SQ")
WORDLESS(DELETE_CQ, ROW_QUEUE(nvme_admin_delete_cq), .title = "Delete I/O Completion Queue",
	 .label = "Delete CQ")

/* The other Admin commands that access media. */
WORDLESS(NAMESPACE_MANAGEMENT, ROW_MEDIA(nvme_admin_ns_mgmt), .alters = ALTERS_OTHER,
	 .title = "Namespace Management")
COMMAND(FIRMWARE_COMMIT, "firmware-commit", ROW_MEDIA(nvme_admin_fw_commit),
	.alters = ALTERS_FIRMWARE, .title = "Firmware Commit")
COMMAND(FIRMWARE_DOWNLOAD, "firmware-download", ROW_MEDIA(nvme_admin_fw_download),
	.length = LENGTH_OF_IMAGE, .alters = ALTERS_FIRMWARE, .title = "Firmware Image Download")
COMMAND(SELF_TEST, "self-test", ROW_MEDIA(nvme_admin_dev_self_test), .scope = SCOPE_NAMESPACE,
	.alters = ALTERS_STATE, .title = "Device Self-test")
WORDLESS(NAMESPACE_ATTACHMENT, ROW_MEDIA(nvme_admin_ns_attach), .alters = ALTERS_OTHER,
	 .title = "Namespace Attachment")
WORDLESS(CAPACITY_MANAGEMENT, ROW_MEDIA(nvme_admin_capacity_mgmt), .alters = ALTERS_OTHER,
	 .title = "Capacity Management")
COMMAND(FORMAT, "format", ROW_MEDIA(nvme_admin_format_nvm), .scope = SCOPE_NAMESPACE,
	.alters = ALTERS_FORMAT, .title = "Format NVM")
WORDLESS(SECURITY_SEND, ROW_MEDIA(nvme_admin_security_send), .alters = ALTERS_OTHER,
	 .title = "Security Send")
COMMAND(SECURITY_RECEIVE, "security-receive", ROW_MEDIA(nvme_admin_security_recv), ROW_BYTES(512),
	.length = LENGTH_IN_AL, .title = "Security Receive")
COMMAND(SANITIZE, "sanitize", ROW_MEDIA(nvme_admin_sanitize_nvm), .alters = ALTERS_SANITIZE,
	.title = "Sanitize")
COMMAND(GET_LBA_STATUS, "get-lba-status", ROW_MEDIA(nvme_admin_get_lba_status), ROW_BYTES(512),
	.length = LENGTH_IN_MNDW, .dwords.cdw13 = LBA_STATUS_SCAN_ONE_BLOCK,
	.scope = SCOPE_NAMESPACE, .title = "Get LBA Status")
/* Base 2.1 lacks it. NVMe-MI 2.1 lists it among the Admin commands of an endpoint. */
WORDLESS(SANITIZE_NAMESPACE, ROW_MEDIA(ADMIN_SANITIZE_NAMESPACE), .scope = SCOPE_NAMESPACE,
	 .alters = ALTERS_SANITIZE, .title = "Sanitize Namespace")

/* The other logs that access media. */
COMMAND(HOST_TELEMETRY_LOG, "telemetry-log", ROW_MEDIA_LOG(NVME_LOG_LID_TELEMETRY_HOST))
COMMAND(CONTROLLER_TELEMETRY_LOG, "controller-telemetry-log",
	ROW_MEDIA_LOG(NVME_LOG_LID_TELEMETRY_CTRL))
WORDLESS(LATENCY_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_PREDICTABLE_LAT_NVMSET))
WORDLESS(LATENCY_EVENTS_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_PREDICTABLE_LAT_AGG))
COMMAND(EVENT_LOG, "event-log", ROW_MEDIA_LOG(NVME_LOG_LID_PERSISTENT_EVENT))
WORDLESS(LBA_STATUS_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_LBA_STATUS))
WORDLESS(ENDURANCE_EVENTS_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_ENDURANCE_GRP_EVT))
WORDLESS(MEDIA_UNIT_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_MEDIA_UNIT_STATUS))
WORDLESS(CAPACITY_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_SUPPORTED_CAP_CONFIG_LIST))
WORDLESS(BOOT_PARTITION_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_BOOT_PARTITION))
WORDLESS(ROTATIONAL_MEDIA_LOG, ROW_MEDIA_LOG(LOG_ROTATIONAL_MEDIA))
WORDLESS(RESERVATION_LOG, ROW_MEDIA_LOG(NVME_LOG_LID_RESERVATION))

/* I/O commands, which go to the scratch area. */
COMMAND(READ, "read", ROW_IO(nvme_cmd_read), .length = LENGTH_IN_BLOCKS, .title = "Read",
	.in_band_weight = 1)
COMMAND(FLUSH, "flush", ROW_IO(nvme_cmd_flush), .title = "Flush", .in_band_weight = 1)
COMMAND(FLUSH_ALL, "flush-all", ROW_IO(nvme_cmd_flush), .dwords.nsid = NVME_NSID_ALL,
	.title = "Flush")
WORDLESS(WRITE, ROW_IO(nvme_cmd_write), .length = LENGTH_IN_BLOCKS, .alters = ALTERS_BLOCKS,
	 .title = "Write")

/* NVMe-MI commands. */
COMMAND(CONTROLLER_HEALTH, "controller-health", ROW_MI(MI_OPCODE_CONTROLLER_HEALTH),
	.dwords.cdw10 = MI_NMD0_ALL_CONTROLLERS, .title = "Controller Health Status Poll",
	.label = "Health Poll", .oob_weight = 2)
COMMAND(SUBSYSTEM_HEALTH, "subsystem-health", ROW_MI(MI_OPCODE_SUBSYSTEM_HEALTH),
	.title = "NVM Subsystem Health Status Poll", .label = "Subsystem Poll", .oob_weight = 1)
COMMAND(SUBSYSTEM_INFO, "subsystem-info", ROW_STRUCTURE(MI_NMD0_SUBSYSTEM_INFORMATION),
	.oob_weight = 1)
COMMAND(PORT_INFO, "port-info", ROW_STRUCTURE(MI_NMD0_FIRST_PORT), .oob_weight = 1)
COMMAND(CONTROLLER_LIST, "controller-list", ROW_STRUCTURE(MI_NMD0_CONTROLLER_LIST), .oob_weight = 1)
COMMAND(VPD_READ, "vpd-read", ROW_MI(MI_OPCODE_VPD_READ), .length = LENGTH_IN_NMD1, .oob_bytes = 32,
	.title = "VPD Read", .oob_weight = 1)
WORDLESS(CONFIGURATION_GET, ROW_MI(MI_OPCODE_CONFIGURATION_GET), .title = "Configuration Get")
WORDLESS(CONFIGURATION_SET, ROW_MI(MI_OPCODE_CONFIGURATION_SET), .alters = ALTERS_OTHER,
	 .title = "Configuration Set")
WORDLESS(VPD_WRITE, ROW_MI(MI_OPCODE_VPD_WRITE), .alters = ALTERS_OTHER, .title = "VPD Write")
WORDLESS(MI_RESET, ROW_MI(MI_OPCODE_RESET), .alters = ALTERS_STATE, .title = "NVMe-MI Reset",
	 .label = "Reset")
WORDLESS(MI_SHUTDOWN, ROW_MI(MI_OPCODE_SHUTDOWN), .alters = ALTERS_STATE,
	 .title = "NVMe-MI Shutdown", .label = "Shutdown")
COMMAND(MI_RESERVED_SHUTDOWN, "reserved-shutdown", ROW_MI(MI_OPCODE_SHUTDOWN),
	.dwords.cdw10 = MI_NMD0_RESERVED_SHUTDOWN, .alters = ALTERS_STATE,
	.title = "NVMe-MI Shutdown", .label = "Shutdown")

/* PCIe Commands. An endpoint may block any other range than the BARs. */
COMMAND(PCIE_CONFIG_READ, "pcie-config-read",
	ROW(PATH_OUT_OF_BAND, COMMAND_TYPE_PCIE, MI_PCIE_CONFIG_READ), .dwords.cdw10 = 4,
	.dwords.cdw11 = MI_PCIE_BAR_0, .title = "PCIe Configuration Read", .label = "Config Read")

/* Control primitives. */
COMMAND(GET_STATE, "get-state", ROW_PRIMITIVE(MI_PRIMITIVE_GET_STATE, "Get State"), .oob_weight = 2)
COMMAND(PAUSE, "pause", ROW_PRIMITIVE(MI_PRIMITIVE_PAUSE, "Pause"), .alters = ALTERS_ENDPOINT,
	.on_both_slots = true, .oob_weight = 1)
COMMAND(RESUME, "resume", ROW_PRIMITIVE(MI_PRIMITIVE_RESUME, "Resume"), .alters = ALTERS_ENDPOINT,
	.on_both_slots = true)
COMMAND(ABORT, "abort", ROW_PRIMITIVE(MI_PRIMITIVE_ABORT, "Abort"), .alters = ALTERS_ENDPOINT,
	.oob_weight = 1)
COMMAND(REPLAY, "replay", ROW_PRIMITIVE(MI_PRIMITIVE_REPLAY, "Replay"), .alters = ALTERS_ENDPOINT,
	.oob_weight = 1)

/* MCTP control messages. */
COMMAND(GET_EID, "get-eid", ROW_CONTROL(MI_CONTROL_GET_EID), .title = "Get Endpoint ID",
	.label = "Get EID", .oob_weight = 1)
COMMAND(GET_MCTP_VERSION, "get-mctp-version", ROW_CONTROL(MI_CONTROL_GET_VERSIONS),
	.dwords.cdw10 = MCTP_BASE_PROTOCOL, .title = "Get MCTP Version Support",
	.label = "Get Version", .oob_weight = 1)
COMMAND(GET_MESSAGE_TYPES, "get-message-types", ROW_CONTROL(MI_CONTROL_GET_MESSAGE_TYPES),
	.title = "Get Message Type Support", .label = "Get Types", .oob_weight = 1)
WORDLESS(SET_EID, ROW_CONTROL(MI_CONTROL_SET_EID), .alters = ALTERS_ENDPOINT,
	 .title = "Set Endpoint ID", .label = "Set EID")
