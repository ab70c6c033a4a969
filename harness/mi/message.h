/* NVMe-MI messages with their MIC, and MCTP control messages, from the message type byte on. */
#pragma once

#include "harness/mi/client.h"
#include "harness/spec/mi.h"

#define MI_MIC_BYTES 4
/* An Admin command with the most data. */
#define MI_MAX_REQUEST_BYTES (72 + MI_MOST_DATA_BYTES)

uint32_t mi_mic(struct bytes bytes);

/*
 * Returns the length. The low bits of the request's `id` become a primitive's tag or a control
 * message's instance ID.
 */
size_t mi_request_encode(const struct mi_request *request, uint8_t out[MI_MAX_REQUEST_BYTES]);

/* The length of the longest response that the request should get. */
size_t mi_response_max_bytes(const struct oob_request_event *request);

struct mi_response {
	enum oob_type type;
	uint8_t slot;
	/* A primitive's tag, or a control message's instance ID and command. */
	uint8_t echoed_id;
	uint8_t echoed_command;
	bool more_processing;
	/* These four are as in `struct oob_response_event`. `data` points into the message. */
	uint8_t mi_status;
	uint16_t status;
	uint32_t result;
	struct bytes data;
};

/* Takes any bytes. False, with `response` zeroed, unless they are a sound response. */
bool mi_response_decode(struct bytes message, struct mi_response *response);

/* Whether the response has the request's type and slot, and echoes what it should. */
bool mi_response_fits(const struct mi_response *response, const struct oob_request_event *request);

/*
 * Takes any bytes. False if they surely are another message than an AEM. `list` is its data, or
 * empty if it is garbled.
 */
bool mi_aem_decode(struct bytes message, struct bytes *list);
