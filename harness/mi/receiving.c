/* Decides what each response is to the requests, and records it. */
#include "harness/mi/state.h"
#include "harness/util/memory.h"

/* In Replay's result: a response follows. */
#define REPLAY_FOLLOWS 0x01

struct arrival {
	const struct mctp_event *port_event;
	struct tag *tag;
	struct mi_response response;
};

static struct oob_response_event fields_of(const struct arrival *arrival,
					   enum oob_response_kind kind, uint64_t id)
{
	return (struct oob_response_event){ .id = id,
					    .kind = kind,
					    .ended = arrival->port_event->ended,
					    .mi_status = arrival->response.mi_status,
					    .status = arrival->response.status,
					    .result = arrival->response.result,
					    .data = arrival->response.data };
}

static void record(struct mi_client *mi, const struct arrival *arrival, enum oob_response_kind kind,
		   uint64_t id)
{
	mi->sink->put(mi->sink, &(struct event){ .kind = EVENT_OOB_RESPONSE,
						 .controller = id ? arrival->tag->controller : 0,
						 .when = arrival->port_event->began,
						 .oob_response = fields_of(arrival, kind, id) });
}

static void slot_aborted(struct mi_client *mi, uint8_t slot)
{
	struct mi_exchange *command = exchange_in_slot(mi, slot);

	if (command)
		exchange_give_up(mi, command, false);
	mi->slot_dirty[slot] = false;
}

static void take_final(struct mi_client *mi, const struct arrival *arrival,
		       struct mi_exchange *exchange)
{
	const struct oob_request_event *fields = &exchange->request.fields;
	const struct mi_response *response = &arrival->response;
	bool succeeded = response->mi_status == MI_STATUS_SUCCESS;
	struct bytes data = response->data;

	exchange->response = fields_of(arrival, OOB_FINAL, fields->id);
	exchange->response.data.data = data.length ? must_copy(data.data, data.length) : NULL;
	arrival->tag->replay_due &= succeeded && (response->result & REPLAY_FOLLOWS);
	arrival->tag->replay_limit_ns = exchange->limit.due_ns;
	exchange_end(mi, exchange, MI_ANSWERED);
	record(mi, arrival, OOB_FINAL, fields->id);

	if (is_command(fields))
		mi->slot_dirty[fields->slot] = false;
	else if (is_primitive(fields, MI_PRIMITIVE_ABORT) && succeeded)
		slot_aborted(mi, fields->slot);
	else if (is_primitive(fields, MI_PRIMITIVE_PAUSE) && !succeeded)
		limits_set_paused(mi, false);
}

static bool is_replayed(const struct arrival *arrival, bool sound)
{
	const struct oob_request_event *replay = &arrival->tag->request;
	const struct mi_response *response = &arrival->response;

	if (!arrival->tag->replay_due)
		return false;
	/* A replay from a later packet on is only the tail of a message, so its MIC cannot hold. */
	if (!sound)
		return bits_of(replay->word0, 7, 0) != 0 && arrival->port_event->bytes.length > 0;
	return response->type != OOB_PRIMITIVE && response->type != OOB_MCTP_CONTROL &&
	       response->slot == replay->slot;
}

static void take_replayed(struct mi_client *mi, const struct arrival *arrival)
{
	struct tag *tag = arrival->tag;
	struct mi_exchange *command = exchange_in_slot(mi, tag->request.slot);
	bool concerns_command =
		command && mi_response_fits(&arrival->response, &command->request.fields);

	tag->replay_due = false;
	record(mi, arrival, OOB_REPLAYED, tag->request.id);
	if (concerns_command && arrival->response.more_processing) {
		limits_allow_more_processing(mi, command, arrival->response.result,
					     arrival->port_event->ended.last_ns);
		/* The final response may now come on either tag. */
		if (tag->answered) {
			tag->request = command->request.fields;
			tag->controller = command->request.controller;
			tag->answered = false;
		}
		return;
	}
	/* The drive has now given its answer, and owes no other. */
	if (concerns_command)
		exchange_give_up(mi, command, false);
	if (tag->answered)
		exchange_drop_tag(mi, arrival->port_event->tag);
}

/* Such a response is left over from an earlier use of the tag. */
static bool predates(const struct arrival *arrival, const struct mi_exchange *exchange)
{
	return exchange->progress != MI_SENT ||
	       span_surely_before(arrival->port_event->ended, exchange->sent);
}

void receiving_take_response(struct mi_client *mi, const struct mctp_event *port_event)
{
	struct arrival arrival = { .port_event = port_event,
				   .tag = &mi->tags[port_event->tag % MCTP_TAGS] };
	const struct mi_response *response = &arrival.response;
	bool sound = mi_response_decode(port_event->bytes, &arrival.response);
	uint64_t id = arrival.tag->request.id;
	struct mi_exchange *exchange = exchange_open(mi, id);

	arrival.tag->arriving_since_ns = NEVER_NS;
	mi->response_ended_ns = port_event->ended.last_ns;
	if (exchange && predates(&arrival, exchange))
		id = 0;

	if (id && is_replayed(&arrival, sound)) {
		take_replayed(mi, &arrival);
	} else if (!sound) {
		record(mi, &arrival, OOB_MALFORMED, id);
	} else if (!id || !mi_response_fits(response, &arrival.tag->request)) {
		record(mi, &arrival, OOB_STALE, 0);
	} else if (!exchange) {
		bool repeats = arrival.tag->answered && !response->more_processing;

		record(mi, &arrival, repeats ? OOB_REPEATED : OOB_STALE, id);
	} else if (response->more_processing) {
		limits_allow_more_processing(mi, exchange, response->result,
					     port_event->ended.last_ns);
		record(mi, &arrival, OOB_MORE_PROCESSING, id);
	} else {
		take_final(mi, &arrival, exchange);
	}
}

/* An endpoint's own MCTP control requests, such as Discovery Notify, get no answer. */
void receiving_take_posted(struct mi_client *mi, const struct mctp_event *port_event)
{
	struct event event = { .kind = EVENT_AEM,
			       .when = { port_event->began.first_ns, port_event->ended.last_ns } };

	if (!mi_aem_decode(port_event->bytes, &event.aem.data))
		return;
	mi->response_ended_ns = port_event->ended.last_ns;
	mi->sink->put(mi->sink, &event);
}
