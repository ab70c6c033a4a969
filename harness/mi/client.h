/*
 * The NVMe-MI client: both command slots, control primitives, MCTP control messages and the FRU
 * device. It records every request, response and packet. Silence is not an error here.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "drivers/rig.h"
#include "drivers/wiring.h"
#include "harness/mi/basic.h"
#include "harness/spec/commands.h"
#include "harness/timeline/event.h"
#include "harness/util/waiter.h"

/* However long More Processing Required asks for, a request ends this long after it was sent. */
#define MI_LONGEST_WAIT_NS (300 * NS_PER_S)

struct mi_request {
	/* As it goes onto the timeline; the client fills in `id`. */
	struct oob_request_event fields;
	/* The `sent_bytes` that go to the drive, at most MI_MOST_DATA_BYTES. `mi_send` copies them.
	 */
	const uint8_t *data;
	/* An Admin or PCIe Command's target: its place in the slot, and its controller ID. */
	int controller;
	uint16_t controller_id;
	/* Keeps back the last packet until `mi_release`, and at most until the packet timeout
	 * nears. */
	bool hold;
};

/* Any command of the table that exists out of band. An Admin command has DOFSTV and DLENV set. */
struct mi_request mi_request_from_table(enum command_name name, struct command_arguments arguments);

struct mi_request mi_identify(uint8_t cns, uint32_t nsid, uint32_t offset, uint32_t bytes);
struct mi_request mi_get_log(uint8_t log, uint32_t bytes);
/* Requests by opcode, with the words as the timeline has them. */
struct mi_request mi_command(uint8_t opcode, uint32_t nmd0, uint32_t nmd1);
struct mi_request mi_primitive(uint8_t opcode, uint16_t parameter);
struct mi_request mi_mctp_control(uint8_t command, uint32_t data);
/* The AE Sync that enables or disables the Shutdown Status event, and the AEM Ack. */
struct mi_request mi_ae_sync(bool enable);
struct mi_request mi_aem_ack(void);

enum mi_progress {
	/* Waiting for its slot, for the bus or for the gap between commands. */
	MI_QUEUED,
	MI_SENDING,
	MI_HELD,
	MI_SENT,
	MI_ANSWERED,
	/* Not acknowledged, not answered in time, or forgotten. Also any id that is long past. */
	MI_UNANSWERED,
};

struct mi_client;

/* The rig must have `mctp`, or an `smbus` that receives. `wiring` must outlive the client. */
struct mi_client *mi_new(struct rig *rig, const struct wiring *wiring, struct waiter *waiter,
			 struct event_sink *sink);
void mi_free(struct mi_client *mi);

/* Moves everything on. Returns -1 if the adapter failed; else sets when it next has work. */
int mi_poll(struct mi_client *mi, int64_t *next_ns, struct problem *problem);

/*
 * Queues a request and returns its id, or 0 if too many are queued. A command waits until its slot
 * is free; a primitive or a control message does not. Every request ends within a bound. Before it
 * reuses a slot whose command went unanswered, the client clears it with Abort. OOB_REQUEST is
 * recorded when the request leaves the queue, so a later id can come first. An MI Reset that
 * succeeds ends unanswered, but not timed out; so does any silence that the host may have caused.
 */
uint64_t mi_send(struct mi_client *mi, const struct mi_request *request);
void mi_release(struct mi_client *mi, uint64_t id);
enum mi_progress mi_progress(const struct mi_client *mi, uint64_t id);

/*
 * The least time from a response to the next request; at first the bench's `command_gap`. While it
 * is not 0, requests do not overlap either, since a response could end just before one. Only
 * primitives that act on an open command may.
 */
void mi_set_command_gap(struct mi_client *mi, int64_t gap_ns);
int64_t mi_command_gap_ns(const struct mi_client *mi);

/* How many packets the endpoint has not acknowledged; 0 where the kernel hides that. */
uint64_t mi_nacks(const struct mi_client *mi);

/* How many requests have had to wait for another's answer because of the gap. */
uint64_t mi_overlaps_prevented(const struct mi_client *mi);

/* How long a last packet may wait, given the adapter's slack. It can be negative. */
int64_t mi_longest_hold_ns(const struct mi_client *mi);

/* Waits for the request to end. Returns its final response, valid until the next send, or NULL. */
const struct oob_response_event *mi_await(struct mi_client *mi, uint64_t id);

/* Whether it records Asynchronous Event Messages. It gets none through the kernel's MCTP. */
bool mi_receives_aems(const struct mi_client *mi);

/* Whether any request has yet to end. */
bool mi_busy(const struct mi_client *mi);

/* Ends every request as unanswered, after a cut or a subsystem reset. The endpoint ID is unset. */
void mi_forget(struct mi_client *mi);

/* Whether the endpoint has been set up since the client was made or last forgot. */
bool mi_connected(const struct mi_client *mi);

/* Polls the endpoint until the deadline, and gives it its ID. True if it answered. */
bool mi_connect(struct mi_client *mi, int64_t deadline_ns);

/* Reads the first 256 bytes of the FRU device, waits for them, and records FRU. True if it
 * answered. */
bool mi_read_fru(struct mi_client *mi);

/* What that read returned, for `fru_parse`; valid until the next read of any device. */
struct bytes mi_fru_image(const struct mi_client *mi);

/*
 * Reads Basic Management once every request has ended, and records nothing. Returns 1 with its
 * fields, 0 if it did not answer, and -1 if its bytes are wrong, which is no failure of the rig.
 */
int mi_read_basic(struct mi_client *mi, struct mi_basic *basic, struct problem *problem);
