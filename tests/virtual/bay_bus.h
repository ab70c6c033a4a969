/* The same host on the SMBus, with no wire time. */
#pragma once

#include "tests/virtual/bay.h"

#define FLAG_ISH 0x04
#define FLAGS_LEGACY 0x03

/* From the message type byte on, with the MIC. A length of 0 means that none came. */
struct bay_message {
	size_t length;
	uint8_t tag;
	uint8_t bytes[4224];
};

/* Sends one packet with a good PEC. False is a NACK. */
bool bay_send_packet(struct bay *bay, uint8_t eid, uint8_t flags, struct bytes payload);
void bay_send(struct bay *bay, const struct bay_message *message);
struct bay_message bay_receive(struct bay *bay, int64_t within_ns);
/* Sends a request and returns its final response, past any More Processing Required. */
struct bay_message bay_exchange(struct bay *bay, struct bay_message request);

/* Adds the MIC. */
struct bay_message mi_message(const uint8_t *bytes, size_t length);
struct bay_message mi_command(uint8_t opcode, uint32_t dword0);
struct bay_message primitive(uint8_t opcode, uint16_t parameter);
struct bay_message admin_request(struct bay_command command, uint8_t flags, uint32_t bytes);
/* Get Log Page for 512 bytes, with the legacy flags. */
struct bay_message log_request(uint8_t log, bool ish);

/* The NVMe status of an Admin response. */
int admin_status(const struct bay_message *response);
/* The status that a read of the Firmware Slot log gets. */
int bay_probe_media(struct bay *bay, bool ish);
