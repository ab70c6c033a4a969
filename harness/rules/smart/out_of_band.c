/* The two counts as the Management Endpoint reports them. */
#include "harness/pages/smart.h"
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"

#define READS_KEPT 8

struct counts {
	u128 power_cycles;
	u128 unsafe_shutdowns;
	struct span when;
	/* How many times a rail had been switched by then. */
	uint64_t switches;
	/* It was read before the first reading in band since a change of power. */
	bool starting;
};

struct controller_reads {
	bool has_in_band;
	struct counts in_band;
	/* The reads out of band since then. */
	struct counts reads[READS_KEPT];
	size_t count;
};

struct state {
	struct controller_reads controllers[TIMELINE_MAX_CONTROLLERS];
	uint64_t switches;
};

static const struct rule rule = {
	.info = {
		.name = "smart.same-out-of-band",
		.clause = "NVMe Base 2.1, 5.1.12.1.3; NVMe-MI 2.1, 6 and 8.1.1",
		.fails_when = "The SMART log out of band has another count of power cycles or of "
			      "unsafe shutdowns than the same controller gives in band, with no "
			      "change of power between the two.",
		.accepts = "Either count if the one in band moves meanwhile. A lower count is a "
			   "warning until the first reading in band after power-on, since no clause "
			   "says when in its start a drive has to have counted.",
		.stricter_with = "",
	},
	.needs = "the SMART log out of band and in band, with no change of power between them",
	.why_not = needs_endpoint,
};

static bool same_counts(const struct counts *a, const struct counts *b)
{
	return a->power_cycles == b->power_cycles && a->unsafe_shutdowns == b->unsafe_shutdowns;
}

static void report(const struct rule_context *context, int controller, const struct counts *read,
		   const struct counts *in_band)
{
	bool cycles = read->unsafe_shutdowns == in_band->unsafe_shutdowns;
	bool lags = read->starting && read->power_cycles <= in_band->power_cycles &&
		    read->unsafe_shutdowns <= in_band->unsafe_shutdowns;
	struct finding *finding = (lags ? record_warning : record_failure)(
		context, &rule, lags ? "lags" : "differs", read->when,
		"%s%s is %s out of band and %s in band%s.",
		cycles ? "Power Cycles" : "Unsafe Shutdowns",
		controller_phrase(context->world, controller).text,
		u128_text(cycles ? read->power_cycles : read->unsafe_shutdowns).text,
		u128_text(cycles ? in_band->power_cycles : in_band->unsafe_shutdowns).text,
		lags ? "; the drive had not finished starting" : "; it shall be one count");

	finding_note(finding, read->when.last_ns, "SMART log read out of band");
	finding_note(finding, in_band->when.last_ns, "SMART log read in band");
}

static void take_in_band(const struct rule_context *context, const struct event *event)
{
	struct state *state = context->state;
	struct controller_reads *kept = &state->controllers[event->controller];
	struct counts now = { event->counters.power_cycles, event->counters.unsafe_shutdowns,
			      event->when, state->switches, false };

	for (const struct counts *read = kept->reads; read < kept->reads + kept->count; read++) {
		bool has_before = kept->has_in_band && kept->in_band.switches == read->switches;
		bool has_after = now.switches == read->switches;

		if ((has_before && same_counts(read, &kept->in_band)) ||
		    (has_after && same_counts(read, &now)))
			record_check(context, &rule);
		else if ((has_before || has_after) && !context->world->cuts.moves_without_cut &&
			 !context->world->cuts.counts_without_cut &&
			 !context->world->changes.miscounted)
			report(context, event->controller, read, has_after ? &now : &kept->in_band);
	}
	*kept = (struct controller_reads){ .has_in_band = true, .in_band = now };
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct state *state = context->state;

	if (event->kind == EVENT_COUNTERS && event->counters.valid)
		take_in_band(context, event);
	state->switches += event->kind == EVENT_POWER ||
			   (event->kind == EVENT_SWITCH && (event->line.wire == WIRE_MAIN_POWER ||
							    event->line.wire == WIRE_AUX_POWER));
}

static bool reads_whole_log(const struct oob_request_event *request)
{
	return request_is(request, OOB_ADMIN, nvme_admin_get_log_page) &&
	       bits_of(request->word0, 7, 0) == NVME_LOG_LID_SMART && !request->data_offset &&
	       !request->cdw12 && !request->cdw13 &&
	       (request->nsid == NVME_NSID_ALL || !request->nsid);
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	struct state *state = context->state;
	struct controller_reads *kept = &state->controllers[exchange->controller];
	struct problem too_short;
	struct smart smart;

	if (!reads_whole_log(&exchange->request) || !exchange_was_served(exchange) ||
	    exchange->disturbed || exchange->interfered_with || kept->count == READS_KEPT ||
	    smart_decode(exchange->data, &smart, &too_short) < 0)
		return;
	kept->reads[kept->count++] =
		(struct counts){ smart.power_cycles, smart.unsafe_shutdowns, exchange->ended,
				 state->switches,
				 !kept->has_in_band || kept->in_band.switches != state->switches };
}

const struct rule_group smart_out_of_band_rules = {
	.rules = &rule,
	.rule_count = 1,
	.state_bytes = sizeof(struct state),
	.uses = USES(COUNTERS),
	.on_event = on_event,
	.on_exchange = on_exchange,
};
