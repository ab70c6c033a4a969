#include "harness/runner/aem.h"

#include "harness/runner/attempt.h"
#include "harness/runner/poll_loop.h"
#include "harness/runner/state.h"
#include "harness/spec/aem.h"

/* Waited beyond the limit, so that the rules can tell that it has passed. */
#define MARGIN_NS NS_PER_S

static struct aem_receiver *state_of(const struct session *session)
{
	return (struct aem_receiver *)session->aem;
}

void aem_enable(struct session *session)
{
	struct mi_request sync = mi_ae_sync(true);
	const struct oob_response_event *response;
	struct problem refusal;

	if (!session->power->on) {
		attempt_missed(session, "no event could be enabled: main power was off");
		return;
	}
	if (!endpoint_connect(session))
		return;
	*state_of(session) = (struct aem_receiver){ .may_be_enabled = true,
						    .enabled_ns = session_now_ns(session),
						    .generation = -1 };
	response = endpoint_exchange(session, &sync);
	if (endpoint_is_success(response))
		return;
	endpoint_explain(&refusal, "the AE Sync", response);
	attempt_refused(session, "%s", refusal.text);
}

static bool is_reported(const struct session *session)
{
	const struct shutdown_state *shutdown = &session->shutdown->latest;

	for (int i = 0; i < session->function_count; i++) {
		if (shutdown->asked & 1U << i &&
		    state_of(session)->reported_ns[i] < shutdown->requested_ns)
			return false;
	}
	return true;
}

void aem_await_report(struct session *session)
{
	const struct shutdown_state *shutdown = &session->shutdown->latest;

	if (!state_of(session)->may_be_enabled || session->outcome->cleaning_up ||
	    shutdown->complete_ns == NEVER_NS ||
	    shutdown->requested_ns < state_of(session)->enabled_ns)
		return;
	while (!is_reported(session) &&
	       poll_loop_turn(session, shutdown->complete_ns + AEM_TIME_LIMIT_NS + MARGIN_NS +
					       session->setup.slot->wiring.slack.adapter_ns))
		;
	/* The answer to the latest AEM Ack may hold further occurrences. */
	poll_loop_turn(session, 0);
	endpoint_settle(session);
}

void aem_disable(struct session *session)
{
	struct mi_request sync = mi_ae_sync(false);

	if (!state_of(session)->may_be_enabled || !session->power->on || !endpoint_connect(session))
		return;
	aem_await_report(session);
	/* An endpoint that needs a gap may miss a request that follows an AEM. */
	for (int try = 0; try < 2 && state_of(session)->may_be_enabled; try++)
		state_of(session)->may_be_enabled = !endpoint_exchange(session, &sync);
}

static void note_reports(struct session *session, struct bytes list)
{
	struct shutdown_occurrence occurrence;

	for (size_t at = 0; aem_next_shutdown(list, &at, &occurrence);) {
		for (int i = 0; i < session->function_count; i++) {
			uint16_t id = session->identity->functions[i].identify.controller_id;

			if (occurrence.shst == NVME_CSTS_SHST_CMPLT &&
			    (occurrence.scope == AE_SCOPE_SUBSYSTEM ||
			     occurrence.controller_id == id))
				state_of(session)->reported_ns[i] = session_now_ns(session);
		}
	}
}

/* An Ack discards whatever the endpoint is about to send, so a retry gets none that it has had. */
static void take_aem(struct session *session, struct bytes list)
{
	struct aem_receiver *state = state_of(session);
	int generation = aem_generation(list);

	if (generation < 0)
		return;
	state->ack_is_due |= generation != state->generation ||
			     mi_progress(session->endpoint->client, state->ack_id) == MI_UNANSWERED;
	state->generation = generation;
	note_reports(session, list);
}

void aem_on_event(struct session *session, const struct event *event)
{
	const struct oob_response_event *response = &event->oob_response;

	if (!state_of(session)->may_be_enabled)
		return;
	if (event->kind == EVENT_AEM)
		take_aem(session, event->aem.data);
	else if (event->kind == EVENT_OOB_RESPONSE && response->kind == OOB_FINAL &&
		 response->id == state_of(session)->ack_id)
		note_reports(session, response->data);
}

int64_t aem_poll(struct session *session)
{
	struct aem_receiver *state = state_of(session);
	struct mi_request ack;

	if (!state->ack_is_due)
		return NEVER_NS;
	state->ack_is_due = false;
	if (!state->may_be_enabled || session->endpoint->adapter_failed ||
	    !mi_connected(session->endpoint->client))
		return NEVER_NS;
	ack = mi_aem_ack();
	state->ack_id = mi_send(session->endpoint->client, &ack);
	poll_loop_wake(session);
	return NEVER_NS;
}
