/* The time between the packets of one response. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"
#include "harness/util/text.h"

#define INTERPACKET_LIMIT_NS (40 * NS_PER_MS)
#define HEADER_AT_FLAGS 3
#define START_OF_MESSAGE 0x80
#define END_OF_MESSAGE 0x40

struct packets {
	bool any_seen;
	/* The drive's latest packet, if its message goes on. */
	bool unfinished;
	struct span latest;
	/* A gap that looks too long. A FRU read that excuses it may yet be reported. */
	struct span gap;
};

static const char *needs_mi_2_0(const struct subject *subject)
{
	const char *reason = needs_endpoint(subject);

	if (reason || subject->identities[0].mi_version >= MI_VERSION(2, 0))
		return reason;
	return "no Interpacket Time is known before NVMe-MI 2.0";
}

static const char *packets_are_hidden(const struct rule_context *context)
{
	const struct packets *packets = context->state;

	return packets->any_seen ? NULL : "the adapter does not show single packets";
}

static const struct rule rule = {
	.info = {
		.name = "oob.interpacket-time",
		.clause = "NVMe-MI 2.1, 4.2.2.1",
		.fails_when = "Between two packets of a response, the bus is free for more than 40 ms.",
		.accepts = "Any gap after a control primitive. On NVMe-MI 2.0 it is a warning.",
		.stricter_with = "",
	},
	.routine = true,
	.needs = "a response of several packets",
	.why_not = needs_mi_2_0,
	.why_nothing_to_judge = packets_are_hidden,
};

static void judge_gap(const struct rule_context *context)
{
	struct packets *packets = context->state;
	struct span gap = packets->gap;
	int64_t quiet_ns = bus_longest_quiet_ns(&context->world->bus, gap);
	struct finding *finding;

	packets->gap = (struct span){ 0 };
	if (quiet_ns <= INTERPACKET_LIMIT_NS)
		return;
	finding = failure_since_mi_2_1(context)(
		context, &rule, "late-packet", gap,
		"The bus was free for %s between two packets of a response; the limit is 40 ms.",
		duration_text(quiet_ns).text);
	finding_note(finding, gap.first_ns, "a packet ended, and its message did not");
	finding_note(finding, gap.last_ns, "the next packet began");
}

static bool nothing_holds_packets(const struct world *world, struct span span)
{
	for (int slot = 0; slot < MI_SLOTS; slot++)
		if (track_maybe(&world->exchanges.paused[slot], TRACK_YES, span))
			return false;
	return !world_endpoint_disturbed(world, span);
}

static void take_packet(const struct rule_context *context, uint8_t flags, struct span when)
{
	struct packets *packets = context->state;
	struct span gap = { packets->latest.last_ns, when.first_ns };

	if (packets->unfinished && !(flags & START_OF_MESSAGE) &&
	    nothing_holds_packets(context->world,
				  (struct span){ packets->latest.first_ns, when.last_ns })) {
		if (gap.last_ns - gap.first_ns > INTERPACKET_LIMIT_NS) {
			judge_gap(context);
			packets->gap = gap;
		} else if (flags & END_OF_MESSAGE) {
			record_check(context, &rule);
		}
	}
	packets->any_seen = true;
	packets->unfinished = !(flags & END_OF_MESSAGE);
	packets->latest = when;
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct packets *packets = context->state;

	if (event->kind == EVENT_PACKET && event->packet.from_drive &&
	    event->packet.bytes.length > HEADER_AT_FLAGS)
		take_packet(context, event->packet.bytes.data[HEADER_AT_FLAGS], event->when);
	else if (event->kind == EVENT_OOB_REQUEST && event->oob_request.type == OOB_PRIMITIVE)
		packets->unfinished = false;
	else if (packets->gap.last_ns &&
		 (event->kind == EVENT_STEP || event->kind == EVENT_CASE_END))
		judge_gap(context);
}

const struct rule_group oob_interpacket_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct packets),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_PACKET) | EVENT_BIT(EVENT_OOB_REQUEST) |
		       EVENT_BIT(EVENT_STEP) | EVENT_BIT(EVENT_CASE_END),
};
