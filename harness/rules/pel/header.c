/* The header of the Persistent Event Log, and the header of each new event. */
#include <inttypes.h>

#include "harness/pages/event_log.h"
#include "harness/rules/pel/common.h"

#define LOG_AT(field) offsetof(struct nvme_persistent_event_log, field)
#define IDENTIFY_AT(field) offsetof(struct nvme_id_ctrl, field)

#define LOG_REVISION 3
#define HEADER_LENGTH (EVENT_LOG_HEADER_BYTES - LOG_AT(ts))
/* Types 01h to 05h (Figure 229). */
#define MANDATORY_TYPES 0x3e
#define PORT_NOT_REPORTED 0
#define PORT_NONE 3
#define TYPE_BITMAP_BYTES 32

struct state {
	uint8_t identify[TIMELINE_MAX_CONTROLLERS][IDENTIFY_AT(subnqn) + NVME_NQN_LENGTH];
	/* The types of this reading's new events, laid out like the Supported Events Bitmap. */
	uint8_t new_types[TYPE_BITMAP_BYTES];
	uint16_t generation;
	/* The drive ended the latest context that was held open. */
	bool drops_contexts;
};

enum {
	HEADER,
	CONTEXT
};

static const char *needs_generation(const struct subject *subject)
{
	return pel_needs_log(subject)
		       ?: pel_base_version(subject) < NVME_VERSION(2, 0)
			  ? "before NVMe 2.0 no generation number tells one context from another"
			  : NULL;
}

static const char *drops_contexts(const struct rule_context *context)
{
	const struct state *state = context->state;

	return state->drops_contexts ? "the drive ends a reporting context at a reset, as it may"
				     : NULL;
}

static const struct rule rules[] = {
	[HEADER] = {
		.info = {
			.name = "pel.header",
			.clause = LOG_CLAUSE ", Figures 226, 227 and 229",
			.fails_when = "The log has a wrong revision or header length, differs from "
				      "Identify or the SMART log, or does not mark a mandatory or a "
				      "logged type as supported. From NVMe 2.0: its generation number "
				      "does not rise with its events, or a new event has no port type.",
			.accepts = "Revisions 01h to 03h before NVMe 2.1, and later ones after it; "
				   "either padding of text; hours that differ by 1; any timestamp; "
				   "any generation number after a cut or a reset of the whole drive.",
			.stricter_with = "",
		},
		.routine = true,
		.needs = "a reading of the log that the drive answers",
		.why_not = pel_needs_log,
	},
	[CONTEXT] = {
		.info = {
			.name = "pel.context",
			.clause = LOG_CLAUSE ", the reporting context",
			.fails_when = "An event appears in a reporting context that was established "
				      "before it.",
			.accepts = "A context that the drive has dropped or replaced.",
			.stricter_with = "",
		},
		.needs = "an event that is logged while a reporting context is held open",
		.why_not = needs_generation,
		.why_nothing_to_judge = drops_contexts,
	},
};

static const struct {
	const char *name;
	size_t in_log;
	size_t in_identify;
	size_t bytes;
	bool is_text;
} copied_fields[] = {
	{ "PCI Vendor ID", LOG_AT(vid), IDENTIFY_AT(vid), sizeof(uint16_t), false },
	{ "PCI Subsystem Vendor ID", LOG_AT(ssvid), IDENTIFY_AT(ssvid), sizeof(uint16_t), false },
	{ "Serial Number", LOG_AT(sn), IDENTIFY_AT(sn), LOG_AT(mn) - LOG_AT(sn), true },
	{ "Model Number", LOG_AT(mn), IDENTIFY_AT(mn), LOG_AT(subnqn) - LOG_AT(mn), true },
	{ "subsystem name", LOG_AT(subnqn), IDENTIFY_AT(subnqn), NVME_NQN_LENGTH, true },
};

static void note_header(struct finding *finding, const struct event *event, size_t at)
{
	finding_note(finding, event->when.last_ns, "log read; see byte %zu of its header", at);
}

static void judge_layout(const struct rule_context *context, const struct event *event)
{
	uint32_t version = pel_base_version(&context->world->subject);
	uint8_t revision = event->log.header.data[LOG_AT(rv)];
	uint16_t length = get_le16(event->log.header.data + LOG_AT(lhl));
	bool is_known = version == NVME_VERSION(2, 1);

	if (!revision || (revision < LOG_REVISION && version >= NVME_VERSION(2, 1)) ||
	    (revision > LOG_REVISION && version <= NVME_VERSION(2, 1)))
		note_header(record_failure(context, &rules[HEADER], "log-revision", event->when,
					   "The log is revision %02Xh; it shall be %s.", revision,
					   is_known			  ? "03h"
					   : version < NVME_VERSION(2, 1) ? "from 01h to 03h"
									  : "03h or later"),
			    event, LOG_AT(rv));
	if (length != HEADER_LENGTH && revision <= LOG_REVISION)
		note_header(
			(is_known || revision == LOG_REVISION ? record_failure : record_warning)(
				context, &rules[HEADER], "header-length", event->when,
				"Log Header Length is %u; in revision 03h the events start at "
				"byte 512, which makes it 492.",
				length),
			event, LOG_AT(lhl));
}

static void judge_identity(const struct rule_context *context, const struct event *event)
{
	const struct state *state = context->state;

	if (!context->world->subject.identities[event->controller].known)
		return;
	for (size_t i = 0; i < COUNT_OF(copied_fields); i++) {
		const uint8_t *copy = event->log.header.data + copied_fields[i].in_log;
		const uint8_t *original =
			state->identify[event->controller] + copied_fields[i].in_identify;

		if (copied_fields[i].is_text
			    ? !pel_same_text(copy, original, copied_fields[i].bytes)
			    : memcmp(copy, original, copied_fields[i].bytes) != 0)
			note_header(record_failure(context, &rules[HEADER], "identity", event->when,
						   "The log's %s differs from that of Identify "
						   "Controller; it shall be the same.",
						   copied_fields[i].name),
				    event, copied_fields[i].in_log);
	}
}

static void judge_counters(const struct rule_context *context, const struct event *event)
{
	const struct reading *reading = &context->world->cuts.readings[event->controller];
	uint64_t cycles = get_le64(event->log.header.data + LOG_AT(pcc));
	u128 hours = get_le128(event->log.header.data + LOG_AT(poh));
	u128 smart_hours = reading->after.usage[USAGE_POWER_ON_HOURS];

	if (!reading->after.has_usage || context->world->pel.behind & 1U << event->controller)
		return;
	if (reading->after.power_cycles <= UINT64_MAX && cycles != reading->after.power_cycles)
		note_header(record_failure(context, &rules[HEADER], "counters", event->when,
					   "The log's Power Cycle Count is %" PRIu64
					   "; it shall be %s, as in the SMART log.",
					   cycles, u128_text(reading->after.power_cycles).text),
			    event, LOG_AT(pcc));
	else if (hours > smart_hours + 1 || hours + 1 < smart_hours)
		note_header(
			record_failure(context, &rules[HEADER], "counters", event->when,
				       "The log's Power on Hours is %s; it shall be %s, as in the "
				       "SMART log.",
				       u128_text(hours).text, u128_text(smart_hours).text),
			event, LOG_AT(poh));
}

static void judge_supported(const struct rule_context *context, const struct event *event)
{
	const struct state *state = context->state;
	const uint8_t *supported = event->log.header.data + LOG_AT(seb);

	for (unsigned i = 0; i < TYPE_BITMAP_BYTES; i++) {
		unsigned lacking =
			(state->new_types[i] | (i ? 0 : MANDATORY_TYPES)) & ~supported[i];

		if (!lacking)
			continue;
		note_header(
			record_failure(context, &rules[HEADER], "supported-events", event->when,
				       "The Supported Events Bitmap lacks type %02Xh, which %s.",
				       8 * i + (unsigned)__builtin_ctz(lacking),
				       !i && lacking & -lacking & MANDATORY_TYPES
					       ? "is mandatory"
					       : "the drive has just logged"),
			event, LOG_AT(seb) + i);
		return;
	}
}

static void judge_generation(const struct rule_context *context, const struct event *event)
{
	const struct log_interval *interval = &context->world->pel.interval;
	struct state *state = context->state;
	uint16_t generation = get_le16(event->log.header.data + LOG_AT(gen_number));
	int16_t step = (int16_t)(generation - state->generation);

	if (!needs_generation(&context->world->subject) && interval->added.events && step <= 0 &&
	    log_interval_continues(interval, event->controller) &&
	    !(interval->resets & (RESETTING_ALL_OF_IT | RESETTING_PERST)))
		pel_note_interval(
			record_failure(context, &rules[HEADER], "generation", event->when,
				       "The log has new events, and its Generation Number "
				       "went from %u to %u; it shall rise.",
				       state->generation, generation),
			interval);
	state->generation = generation;
}

static void judge_context(const struct rule_context *context, const struct event *event)
{
	const struct log_interval *interval = &context->world->pel.interval;
	struct state *state = context->state;
	struct event_log_header opened;
	struct event_log_header reread;
	struct problem ignored;

	if (event_log_header_decode(event->log.context_opened, &opened, &ignored) < 0)
		return;
	state->drops_contexts =
		event_log_header_decode(event->log.context_reread, &reread, &ignored) < 0 ||
		opened.generation != reread.generation;
	/* Only a context that has met no reset of the whole drive is sure to be the same one. */
	if (state->drops_contexts || interval->resets & RESETTING_ALL_OF_IT)
		return;
	if (opened.events != reread.events || opened.bytes != reread.bytes)
		pel_note_interval(
			record_failure(context, &rules[CONTEXT], "changed", event->when,
				       "A reporting context went from %u events in %" PRIu64
				       " bytes to %u in %" PRIu64
				       "; it shall not report later events.",
				       opened.events, opened.bytes, reread.events, reread.bytes),
			interval);
	else if (interval->added.events)
		record_check(context, &rules[CONTEXT]);
}

static void judge_entry(const struct rule_context *context, const struct event *event)
{
	const struct log_entry_event *entry = &event->log_entry;
	struct state *state = context->state;
	uint8_t type = log_entry_type(entry);
	struct event_header header = event_header_decode(entry->header.data);

	state->new_types[type / 8] |= 1U << type % 8;
	if (pel_base_version(&context->world->subject) < NVME_VERSION(2, 0) ||
	    (header.port_type != PORT_NOT_REPORTED &&
	     (header.port_type != PORT_NONE || !header.port)))
		return;
	finding_note(
		record_failure(context, &rules[HEADER], "port-type", event->when,
			       "A new event of type %02Xh has Port Identifier Type %u and port "
			       "%u; %s.",
			       type, header.port_type, header.port,
			       header.port_type ? "with no port, that shall be 0"
						: "the type shall not be 0"),
		event->when.last_ns, "new event at byte %u of the log", entry->offset);
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct log_interval *interval = &context->world->pel.interval;
	struct state *state = context->state;

	if (event->kind == EVENT_IDENTITY &&
	    event->identity.identify.length >= sizeof(state->identify[0]))
		memcpy(state->identify[event->controller], event->identity.identify.data,
		       sizeof(state->identify[0]));
	if (event->kind == EVENT_LOG_ENTRY &&
	    event->log_entry.header.length >= EVENT_HEADER_BYTES &&
	    log_interval_continues(interval, event->controller))
		judge_entry(context, event);
	if (event->kind != EVENT_LOG)
		return;
	if (interval->is_whole) {
		record_check(context, &rules[HEADER]);
		judge_layout(context, event);
		judge_identity(context, event);
		judge_counters(context, event);
		judge_supported(context, event);
		judge_generation(context, event);
		judge_context(context, event);
	}
	memset(state->new_types, 0, sizeof(state->new_types));
}

const struct rule_group pel_header_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct state),
	.uses = USES(EVENT_LOG),
	.on_event = on_event,
	.only_events =
		EVENT_BIT(EVENT_IDENTITY) | EVENT_BIT(EVENT_LOG_ENTRY) | EVENT_BIT(EVENT_LOG),
};
