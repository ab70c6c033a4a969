/* What the files of the client share. Nothing outside this folder includes it. */
#pragma once

#include "harness/mi/bus_reader.h"
#include "harness/mi/client.h"
#include "harness/mi/mctp_smbus.h"
#include "harness/mi/message.h"

#define MAX_OPEN_REQUESTS 16
/* The rest are the client's own Aborts, and requests that have ended. */
#define MAX_EXCHANGES 32
/* More Processing Required and a final response, twice over. */
#define MAX_EARLY_RESPONSES 4

/* How long the client waits for the answer to a request that has been sent. */
struct time_limit {
	/* By then the drive has had its time, and the margin on top. */
	int64_t due_ns;
	/* Nothing that the drive does makes the wait longer than this. */
	int64_t cap_ns;
};

/* A request, from `mi_send` until its place is needed. */
struct mi_exchange {
	struct mi_request request;
	enum mi_progress progress;
	/* The client has tried to clear the slot for this command. */
	bool abort_tried;
	/* The host may have overrun the packet timeout, so the endpoint may have dropped it. */
	bool may_be_lost;
	int64_t started_ns;
	struct span sent;
	struct time_limit limit;
	/* Its data is the exchange's own. */
	struct oob_response_event response;
};

/* An MCTP tag, and the request that had it last. */
struct tag {
	/* Its id is 0 if no request can be answered on this tag. */
	struct oob_request_event request;
	int controller;
	bool live;
	bool answered;
	/* Rises with each tag that is dropped. */
	uint64_t drop_order;
	/* A Replay keeps its tag for the response that it asked for, at most until then. */
	bool replay_due;
	int64_t replay_limit_ns;
	/* The earliest that a response which is still arriving began; or NEVER_NS. */
	int64_t arriving_since_ns;
};

/* The one request that the port is sending. */
struct outbound {
	bool active;
	uint64_t id;
	uint8_t tag;
	/* The earliest that its latest packet ended; or NEVER_NS if none has gone. */
	int64_t packet_ended_ns;
	/* When a hold ends by itself; or NEVER_NS. */
	int64_t release_ns;
	int64_t stuck_ns;
	/* Responses that the port reported before the end of the request, with their own bytes. */
	size_t early_count;
	struct mctp_event early[MAX_EARLY_RESPONSES];
};

struct mi_client {
	struct clock_port *clock;
	const struct wiring *wiring;
	struct waiter *waiter;
	struct event_sink *sink;
	struct mctp_port *port;
	/* NULL where the rig does MCTP. */
	struct mctp_smbus *link;

	bool connected;
	uint8_t eid;
	/* The host has sent Pause, and no Resume or Replay since. */
	bool paused;
	/* The slot may still be busy with a command that went unanswered. */
	bool slot_dirty[MI_SLOTS];
	int64_t command_gap_ns;
	/* When the latest response ended, or 0. */
	int64_t response_ended_ns;
	uint64_t overlaps_prevented;
	/* All that the port knew by then has been taken. */
	int64_t looked_ns;

	uint64_t last_id;
	uint64_t drops;
	int live_tags;
	/* The requests that have yet to end, oldest first. */
	size_t open_count;
	struct mi_exchange *open[MAX_EXCHANGES];
	struct mi_exchange exchanges[MAX_EXCHANGES];
	struct tag tags[MCTP_TAGS];
	struct outbound outbound;
	/* It has no adapter if the rig has no SMBus. */
	struct bus_reader reader;
};

static inline int64_t mi_now(const struct mi_client *mi)
{
	return mi->clock->now(mi->clock);
}

static inline bool is_command(const struct oob_request_event *request)
{
	return request->type == OOB_MI || request->type == OOB_ADMIN || request->type == OOB_PCIE;
}

static inline bool is_primitive(const struct oob_request_event *request, uint8_t opcode)
{
	return request->type == OOB_PRIMITIVE && request->opcode == opcode;
}

/* exchanges.c: the requests and their tags. */
struct mi_exchange *exchange_add(struct mi_client *mi, const struct mi_request *request);
/* NULL unless the request has yet to end. */
struct mi_exchange *exchange_open(const struct mi_client *mi, uint64_t id);
/* The command that has been sent to the slot and awaits its answer, or NULL. */
struct mi_exchange *exchange_in_slot(const struct mi_client *mi, uint8_t slot);
void exchange_end(struct mi_client *mi, struct mi_exchange *exchange, enum mi_progress progress);
/* Ends it with OOB_UNANSWERED. */
void exchange_give_up(struct mi_client *mi, struct mi_exchange *exchange, bool timed_out);
/* Gives it the tag that has been free for longest, of which there must be one. */
uint8_t exchange_take_tag(struct mi_client *mi, const struct mi_exchange *exchange);
void exchange_drop_tag(struct mi_client *mi, uint8_t tag);

/* sending.c: from the queue to the last byte. */
void sending_start_next(struct mi_client *mi);
void sending_take_event(struct mi_client *mi, const struct mctp_event *port_event);
/* True if the response has to wait for the end of its request, and has been kept. */
bool sending_keeps_response(struct mi_client *mi, const struct mctp_event *port_event);
int sending_run_timers(struct mi_client *mi, struct problem *problem);
int64_t sending_next_ns(const struct mi_client *mi);

/* receiving.c: what a response is to the requests. */
void receiving_take_response(struct mi_client *mi, const struct mctp_event *port_event);
void receiving_take_posted(struct mi_client *mi, const struct mctp_event *port_event);

/* limits.c: how long to wait. */
void limits_start(struct mi_client *mi, struct mi_exchange *exchange);
void limits_allow_more_processing(struct mi_client *mi, struct mi_exchange *exchange, uint16_t mprt,
				  int64_t from_ns);
void limits_allow_busy_bus(struct mi_client *mi, struct span busy);
void limits_set_paused(struct mi_client *mi, bool paused);
/* The longest from a response's first byte until the client has all of it, on a free bus. */
int64_t limits_transit_ns(const struct mi_client *mi, const struct oob_request_event *request);
void limits_expire(struct mi_client *mi);
int64_t limits_next_ns(const struct mi_client *mi);
