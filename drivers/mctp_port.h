/* Whole MCTP messages to and from one endpoint. Nothing here blocks. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "harness/util/bytes.h"
#include "harness/util/problem.h"
#include "harness/util/span.h"

#define MCTP_MAX_MESSAGE_BYTES 4224
#define MCTP_TAGS 8

enum mctp_event_kind {
	/* A held message is ready: all that can go before `release` has gone. */
	MCTP_HELD,
	/* Each `send` ends in exactly one of these two. A port that cannot see a NACK says SENT. */
	MCTP_SENT,
	MCTP_NACKED,
	/* A response, from its message type byte on. It may come on a tag that was dropped. */
	MCTP_RECEIVED,
	/*
	 * A packet from its MCTP header on, without the SMBus framing, reported before the message
	 * that it completes. A port that never sees packets reports each message as one.
	 */
	MCTP_PACKET_OUT,
	MCTP_PACKET_IN,
	/*
	 * A message that the endpoint has sent with a tag of its own, or no bytes if it broke. Only
	 * MCTP over an `smbus` port reports these.
	 */
	MCTP_POSTED,
};

struct mctp_event {
	enum mctp_event_kind kind;
	uint8_t tag;
	/* When the first and the last byte were on the wire, the bench's latency included. */
	struct span began;
	struct span ended;
	/* Valid until the next poll. */
	struct bytes bytes;
};

struct mctp_port {
	/*
	 * Sends a request that starts with its message type byte, to `eid` or, if that is 0, to the
	 * bus address alone. One request is on its way at a time. With `hold`, the last packet
	 * waits for `release`; a port that cannot split a message holds all of it. The tag stays
	 * live through any number of responses, until `drop_tag`.
	 */
	void (*send)(struct mctp_port *port, uint8_t eid, uint8_t tag, struct bytes message,
		     bool hold);
	void (*release)(struct mctp_port *port);
	void (*drop_tag)(struct mctp_port *port, uint8_t tag);

	/* Returns 1 with an event, 0 with none, and -1 if the adapter has failed. */
	int (*poll)(struct mctp_port *port, struct mctp_event *event, struct problem *problem);
};
