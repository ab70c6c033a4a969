/* Finding the endpoint after power-on, and giving it its ID. */
#include "harness/mi/mctp_packet.h"
#include "harness/mi/state.h"

/* The pause between polls doubles, so that an absent endpoint does not fill the timeline. */
#define FIRST_PAUSE_NS (25 * NS_PER_MS)
#define LONGEST_PAUSE_NS (400 * NS_PER_MS)

enum set_operation {
	SET_EID = 0,
	FORCE_EID = 1,
};

/* NULL unless the endpoint is there and ready. */
static const struct oob_response_event *ask(struct mi_client *mi, uint8_t command, uint32_t data)
{
	struct mi_request request = mi_mctp_control(command, data);
	const struct oob_response_event *response = mi_await(mi, mi_send(mi, &request));

	return response && response->mi_status != MI_CONTROL_NOT_READY ? response : NULL;
}

static bool reports_eid(const struct oob_response_event *response, size_t at, uint8_t eid)
{
	return response->mi_status == MI_STATUS_SUCCESS && response->data.length > at &&
	       response->data.data[at] == eid;
}

/* An endpoint that will not take the ID is still reached by its bus address, on the null EID. */
static bool set_up(struct mi_client *mi)
{
	uint8_t eid = mi->wiring->management.endpoint_eid;
	const struct oob_response_event *response = ask(mi, MI_CONTROL_GET_EID, 0);

	if (!response)
		return false;

	bool has_eid = eid == MCTP_NULL_EID || reports_eid(response, 0, eid);

	/* It refuses a plain Set if another bus owner gave it an ID. */
	for (uint32_t operation = SET_EID; !has_eid && operation <= FORCE_EID; operation++) {
		response = ask(mi, MI_CONTROL_SET_EID, eid << 8 | operation);
		if (!response)
			return false;
		has_eid = reports_eid(response, 1, eid);
	}
	mi->eid = has_eid ? eid : MCTP_NULL_EID;
	return true;
}

/* False if the run is stopping. */
static bool rest_until(struct mi_client *mi, int64_t until_ns)
{
	while (mi->waiter->turn(mi->waiter, until_ns))
		;
	return mi_now(mi) >= until_ns;
}

bool mi_connect(struct mi_client *mi, int64_t deadline_ns)
{
	int64_t pause_ns = FIRST_PAUSE_NS;

	mi->eid = MCTP_NULL_EID;
	for (;;) {
		int64_t began_ns = mi_now(mi);

		mi->connected = set_up(mi);
		if (mi->connected || began_ns >= deadline_ns ||
		    !rest_until(mi, min_i64(mi_now(mi) + pause_ns, deadline_ns)))
			return mi->connected;
		pause_ns = min_i64(2 * pause_ns, LONGEST_PAUSE_NS);
	}
}

bool mi_connected(const struct mi_client *mi)
{
	return mi->connected;
}
