/* When the endpoint has to answer, and how often. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"
#include "harness/util/text.h"

#define MAX_LATE_RESPONSES 8

/*
 * A response that looks late. It is judged later, since bus traffic that excuses it may yet be
 * reported.
 */
struct late_response {
	struct exchange exchange;
	int64_t due_ns;
	/* No response had begun by then. */
	int64_t until_ns;
	bool missed_mprt;
};

struct late_responses {
	struct late_response list[MAX_LATE_RESPONSES];
	size_t count;
};

static const struct rule rule = {
	.info = {
		.name = "oob.response-time",
		.clause = "NVMe-MI 2.1, 4.1.2.3 and 4.2.2.1",
		.fails_when = "On a free bus and a slot that is not paused, no response starts "
			      "within 100 ms; the final response misses the latest MPRT; or a "
			      "second final response comes unasked. More Processing Required comes twice, or for a control primitive.",
		.accepts = "Time on the wire; the later of the two ways to count MPRT; an MPRT of FFFFh, or of 0 before NVMe-MI 2.0; the padded More Processing Required; silence after Abort. Silence within the Maximum Unresponsive Time on a running drive is a warning. So are, before NVMe-MI 2.1, a repeated More Processing Required, a missed MPRT of 0 and a late control primitive.",
		.stricter_with = "",
	},
	.needs = "a response whose start is known to lie on one side of the 100 ms limit",
	.why_not = needs_endpoint,
};

static void record_late_response(const struct rule_context *context,
				 const struct late_response *late)
{
	const struct exchange *exchange = &late->exchange;
	bool silent = exchange->state == EXCHANGE_UNANSWERED;
	struct span when = { late->due_ns, late->until_ns };
	struct duration_text over = duration_text(late->until_ns - late->due_ns);
	struct evidence_phrase request = request_phrase(exchange);
	struct finding *finding;

	if (late->missed_mprt && exchange->promised_no_time)
		finding = failure_since_mi_2_1(context)(
			context, &rule, "zero-mprt", when,
			"%s had no final response %s after the limit of 100 ms, to which More "
			"Processing Required added a time of 0.",
			request.text, over.text);
	else if (late->missed_mprt)
		finding = record_failure(context, &rule, "missed-mprt", when,
					 "%s had no final response %s after the time that More "
					 "Processing Required gave.",
					 request.text, over.text);
	else if (exchange->request.type == OOB_PRIMITIVE && !silent)
		finding = failure_since_mi_2_1(context)(
			context, &rule, "late-primitive", when,
			"%s was answered at least %s after the limit of 100 ms.", request.text,
			over.text);
	else
		finding = record_failure(context, &rule, silent ? "no-response" : "late", when,
					 "%s had neither a response nor More Processing Required "
					 "%s after the limit of 100 ms.",
					 request.text, over.text);
	note_exchange(finding, exchange);
	finding_note(finding, late->due_ns, "a response was due");
}

static void judge_late_responses(const struct rule_context *context)
{
	struct late_responses *pending = context->state;

	for (size_t i = 0; i < pending->count; i++) {
		const struct late_response *late = &pending->list[i];

		if (world_response_overdue(context->world, late->due_ns, late->until_ns))
			record_late_response(context, late);
	}
	pending->count = 0;
}

static void note_late_response(const struct rule_context *context, const struct exchange *exchange,
			       int64_t until_ns, bool missed_mprt)
{
	struct late_responses *pending = context->state;
	int64_t due_ns = context->world->changes.response_due_ns;

	if (rule_applies(context, &rule) && until_ns > due_ns &&
	    pending->count < MAX_LATE_RESPONSES)
		pending->list[pending->count++] =
			(struct late_response){ *exchange, due_ns, until_ns, missed_mprt };
}

static void judge_response(const struct rule_context *context, const struct exchange *exchange,
			   const struct event *event)
{
	const struct exchanges *exchanges = &context->world->exchanges;
	bool final = event->oob_response.kind == OOB_FINAL;
	int earlier = exchange->extensions - !final;

	if (!exchange_owed_answer(context->world, exchange, event->when.last_ns) ||
	    (!world_mi_at_least(context->world, 2, 1) &&
	     world_reset_may_have_changed(
		     context->world, (struct span){ exchange->began_ns, event->when.last_ns })))
		return;
	if (exchange->request.type == OOB_PRIMITIVE &&
	    (!final || exchange->mi_status == MI_STATUS_MORE_PROCESSING))
		note_exchange(
			record_failure(
				context, &rule, "mpr-for-primitive", event->when,
				"%s got More Processing Required, which only commands may get.",
				request_phrase(exchange).text),
			exchange);
	else if (!earlier && span_elapsed(exchange->sent, event->when).last_ns <= MI_TIME_LIMIT_NS)
		record_check(context, &rule);
	else if (!earlier || final)
		note_late_response(context, exchange, event->when.first_ns, earlier);
	else if (earlier == 1 && exchanges->replay_began_ns < exchange->began_ns)
		note_exchange(failure_since_mi_2_1(context)(
				      context, &rule, "repeated-mpr", event->when,
				      "%s got More Processing Required more than once; one "
				      "is to give the whole time.",
				      request_phrase(exchange).text),
			      exchange);
}

static void judge_repetition(const struct rule_context *context, const struct event *event)
{
	const struct exchanges *exchanges = &context->world->exchanges;
	const struct exchange *exchange = exchanges_find(exchanges, event->oob_response.id);
	struct finding *finding;

	if (!exchange || exchange->state != EXCHANGE_ANSWERED ||
	    exchanges->replay_began_ns >= exchange->began_ns ||
	    !exchange_owed_answer(context->world, exchange, event->when.last_ns))
		return;
	finding = record_failure(context, &rule, "second-response", event->when,
				 "%s got a second final response, though no Replay asked for one.",
				 request_phrase(exchange).text);
	note_exchange(finding, exchange);
	finding_note(finding, event->when.last_ns, "second final response");
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct exchange *exchange = context->world->changes.exchange_touched;

	switch (event->kind) {
	case EVENT_OOB_RESPONSE:
		if (event->oob_response.kind == OOB_REPEATED)
			judge_repetition(context, event);
		else if (exchange && (event->oob_response.kind == OOB_FINAL ||
				      event->oob_response.kind == OOB_MORE_PROCESSING))
			judge_response(context, exchange, event);
		break;
	case EVENT_OOB_UNANSWERED:
		if (exchange && exchange->within_mut && !exchange->slot_in_doubt)
			note_exchange(record_warning(context, &rule, "unresponsive",
						     exchange->ended,
						     "%s got no response from a running drive; the "
						     "Maximum Unresponsive Time may cover that.",
						     request_phrase(exchange).text),
				      exchange);
		else if (exchange && !exchange->across_reset &&
			 exchange_was_ignored(context->world, exchange))
			note_late_response(context, exchange, event->when.first_ns,
					   exchange->extensions);
		break;
	/*
	 * A FRU read is the only transfer that is recorded after the fact, and none lasts across
	 * these events.
	 */
	case EVENT_STEP:
	case EVENT_COUNTERS:
	case EVENT_ATTEMPT:
	case EVENT_CASE_END:
	case EVENT_RUN_END:
		judge_late_responses(context);
		break;
	default:
		break;
	}
}

const struct rule_group oob_response_time_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct late_responses),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_OOB_RESPONSE) | EVENT_BIT(EVENT_OOB_UNANSWERED) |
		       EVENT_BIT(EVENT_STEP) | EVENT_BIT(EVENT_COUNTERS) |
		       EVENT_BIT(EVENT_ATTEMPT) | EVENT_BIT(EVENT_CASE_END) |
		       EVENT_BIT(EVENT_RUN_END),
};
