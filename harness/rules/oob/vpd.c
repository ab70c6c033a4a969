/* What the VPD has to say of the Management Endpoint, and whether the endpoint keeps to it. */
#include "harness/rules/evidence.h"
#include "harness/rules/needs.h"
#include "harness/rules/oob/severity.h"
#include "harness/spec/commands.h"
#include "harness/util/text.h"

#define OPERATIONAL_AFTER_NS NS_PER_S
/* A command may be this much slower than twice the slowest on a settled drive, for other reasons.
 */
#define SLOWNESS_MARGIN_NS (250 * NS_PER_MS)

/* M2WAS, in Figure 191. */
#define AUX_MCTP_UNSUPPORTED 1
#define AUX_MCTP_SUPPORTED 2

enum {
	FIELDS,
	READY_TIME,
	AUX_POWER
};

/* Kept for commands that do not need the media, and for those that do. */
struct ready_class {
	/* One has been served since the endpoint, or the run, started. */
	bool settled;
	/* The longest that one took at any other time; or 0. */
	int64_t slowest_ns;
};

struct vpd_state {
	int64_t powered_ns;
	struct ready_class classes[2];
};

static const char *needs_descriptor(const struct subject *subject)
{
	const struct identity *identity = &subject->identities[0];
	const char *reason = needs_endpoint(subject);

	if (reason)
		return reason;
	if (identity->mi_version < MI_VERSION(2, 0))
		return "the VPD describes the endpoint only from NVMe-MI 2.0 on";
	return identity->endpoint_described
		       ? NULL
		       : "no NVM Subsystem Element Descriptor was found in the VPD";
}

static const char *needs_fru_device(const struct subject *subject)
{
	return needs_descriptor(subject)
		       ?: subject->bench.has_fru
			  ? NULL
			  : "the bench gives no `fru` address under `management`";
}

static const char *needs_ready_times(const struct subject *subject)
{
	const char *reason = needs_descriptor(subject) ?: needs_power(subject);

	return reason || subject->identities[0].endpoint_ready_ns
		       ? reason
		       : "the drive's VPD gives no MERIMTO";
}

static const char *needs_aux_mctp(const struct subject *subject)
{
	const char *reason = needs_descriptor(subject) ?: needs_power(subject);

	if (reason)
		return reason;
	if (subject->identities[0].endpoint_aux_support != AUX_MCTP_SUPPORTED)
		return "the drive's VPD does not claim MCTP on auxiliary power alone";
	return subject->bench.has_aux_power ? NULL : "the bench has no `aux_power`";
}

static const struct rule rules[] = {
	[FIELDS] = {
		.info = {
			.name = "oob.vpd",
			.clause = "NVMe-MI 2.1, Figure 191",
			.fails_when = "From NVMe-MI 2.0 on, the NVM Subsystem Element Descriptor lacks MERIMTO, MERWMTO or MUT.",
			.accepts = "The three times in any order of size; a VPD without that descriptor. An M2WAS of 00b or 11b is a warning, since it promises nothing about the drive without main power.",
			.stricter_with = "",
		},
		.needs = "a FRU read in a case",
		.why_not = needs_fru_device,
	},
	[READY_TIME] = {
		.info = {
			.name = "oob.ready-time",
			.clause = "NVMe-MI 2.1, 8.1 and Figure 191",
			.fails_when = "The first command after power-on or a subsystem reset that needs no media is held beyond 1 s plus MUT plus MERIMTO, by 250 ms more than twice the longest that such a command takes otherwise.",
			.accepts = "More Processing Required until then. The same for a media command and MERWMTO is a warning, since that time is an estimate; so is either on NVMe-MI 2.0.",
			.stricter_with = "",
		},
		.needs = "a command that is sent after power-on, before the time in the VPD is over",
		.why_not = needs_ready_times,
	},
	[AUX_POWER] = {
		.info = {
			.name = "oob.aux-power",
			.clause = "NVMe-MI 2.1, Figure 165, note 1",
			.fails_when = "The VPD claims MCTP on auxiliary power alone, and VPD Read is refused or ignored there.",
			.accepts = "The refusal of any other command; silence after PLN#, and within 1 s plus MUT and MERIMTO of a change of either rail.",
			.stricter_with = "",
		},
		.needs = "VPD Read with main power off, once the times in the VPD are over",
		.why_not = needs_aux_mctp,
	},
};

static void judge_fields(const struct rule_context *context, struct span when)
{
	const struct identity *identity = &context->world->subject.identities[0];
	const char *missing = !identity->endpoint_ready_ns	    ? "MERIMTO"
			      : !identity->endpoint_media_ready_ns  ? "MERWMTO"
			      : !identity->endpoint_unresponsive_ns ? "MUT"
								    : NULL;
	unsigned aux = identity->endpoint_aux_support;

	if (missing)
		finding_note(record_failure(
				     context, &rules[FIELDS], "no-time", when,
				     "The VPD gives no %s; from NVMe-MI 2.0 on it shall not be 0.",
				     missing),
			     when.last_ns, "FRU device read");
	else
		record_check(context, &rules[FIELDS]);
	if (aux != AUX_MCTP_UNSUPPORTED && aux != AUX_MCTP_SUPPORTED)
		finding_note(record_warning(context, &rules[FIELDS], "aux-support", when,
					    "M2WAS in the VPD is %s; from NVMe-MI 2.0 on it shall "
					    "be 01b or 10b.",
					    aux ? "11b" : "00b"),
			     when.last_ns, "FRU device read");
}

/* The texts differ on whether the times overlap, so they are added. */
static int64_t start_limit_ns(const struct identity *identity, bool media)
{
	return OPERATIONAL_AFTER_NS + identity->endpoint_unresponsive_ns +
	       max_i64(identity->endpoint_ready_ns, media ? identity->endpoint_media_ready_ns : 0);
}

static void judge_first_command(const struct rule_context *context, const struct exchange *command,
				int64_t slowest_ns)
{
	const struct vpd_state *state = context->state;
	const struct identity *identity = &context->world->subject.identities[0];
	bool media = command->accesses_media;
	int64_t limit_ns = start_limit_ns(identity, media);
	int64_t ready_ns = state->powered_ns + limit_ns;
	int64_t due_ns =
		max_i64(ready_ns, command->sent.last_ns) + 2 * slowest_ns + SLOWNESS_MARGIN_NS;
	struct finding *finding;

	if (!world_response_overdue(context->world, due_ns, command->ended.first_ns)) {
		if (command->began_ns <= ready_ns)
			record_check(context, &rules[READY_TIME]);
		return;
	}
	/* Otherwise nothing shows that the start is the cause. */
	if (!slowest_ns || !command->extensions ||
	    command->began_ns > ready_ns + OPERATIONAL_AFTER_NS)
		return;
	finding = (media ? record_warning : failure_since_mi_2_1(context))(
		context, &rules[READY_TIME], media ? "media-late" : "late", command->ended,
		"%s was held until %s after the endpoint was reset; 1 s, MUT and %s add up to %s, "
		"and such a command otherwise takes at most %s.",
		request_phrase(command).text,
		duration_text(command->ended.first_ns - state->powered_ns).text,
		media ? "MERWMTO" : "MERIMTO", duration_text(limit_ns).text,
		duration_text(slowest_ns).text);
	finding_note(finding, state->powered_ns, "power on, or the end of a subsystem reset");
	note_exchange(finding, command);
}

/* What other commands take says nothing of a shutdown, a Format or the like, nor the reverse. */
static bool takes_its_own_time(const struct oob_request_event *request)
{
	return request_is(request, OOB_MI, MI_OPCODE_SHUTDOWN) ||
	       (request->type == OOB_ADMIN &&
		command_may_take_long(request->opcode, request->word0));
}

static void follow_readiness(const struct rule_context *context, const struct exchange *command)
{
	struct vpd_state *state = context->state;
	struct ready_class *class = &state->classes[command->accesses_media];

	if (!exchange_was_served(command) || takes_its_own_time(&command->request) ||
	    command->disturbed || command->interfered_with ||
	    command->unpaused_ns != command->began_ns)
		return;
	if (class->settled && !command->maybe_in_shutdown)
		class->slowest_ns =
			max_i64(class->slowest_ns, command->ended.last_ns - command->sent.first_ns);
	else if (state->powered_ns && !command->maybe_in_shutdown &&
		 !(command->accesses_media && context->world->readiness.recovering))
		judge_first_command(context, command, class->slowest_ns);
	class->settled = true;
}

static void judge_aux_power(const struct rule_context *context, const struct exchange *read)
{
	const struct world *world = context->world;
	const struct baseline *baseline = baselines_find(&world->baselines, read);
	struct span whole = { read->began_ns, read->ended.last_ns };
	struct span since = { whole.first_ns - start_limit_ns(&world->subject.identities[0], false),
			      whole.last_ns };
	const struct vpd_state *state = context->state;
	struct finding *finding;

	if (!track_surely(&world->lines.power, TRACK_NO, whole) ||
	    !track_surely(&world->lines.aux_power, TRACK_YES, since) ||
	    world_maybe_in_pls(world, whole) || read->interfered_with || !baseline ||
	    !baseline->served ||
	    track_maybe(&world->exchanges.paused[read->request.slot], TRACK_YES, whole))
		return;
	if (exchange_was_served(read)) {
		record_check(context, &rules[AUX_POWER]);
		return;
	}
	if ((!exchange_was_refused(read) && !read->timed_out) ||
	    state->powered_ns > since.first_ns ||
	    (read->state != EXCHANGE_ANSWERED &&
	     track_may_have_changed(&world->lines.power, since)))
		return;
	finding = record_failure(
		context, &rules[AUX_POWER], "not-served", read->ended,
		"VPD Read got %s on auxiliary power alone; M2WAS says that it is served there.",
		answer_phrase(read).text);
	finding_note(finding, track_latest(&world->lines.power)->when.last_ns, "main power cut");
	note_exchange(finding, read);
}

static void on_exchange(const struct rule_context *context, const struct exchange *exchange)
{
	if (request_is_command(&exchange->request))
		follow_readiness(context, exchange);
	if (request_is(&exchange->request, OOB_MI, MI_OPCODE_VPD_READ))
		judge_aux_power(context, exchange);
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	struct vpd_state *state = context->state;

	if ((event->kind == EVENT_POWER && event->power.on) ||
	    (event->kind == EVENT_LINK &&
	     (context->world->changes.reset_ended[event->controller] & RESETTING_SUBSYSTEM))) {
		state->powered_ns = event->when.last_ns;
		state->classes[0].settled = state->classes[1].settled = false;
	} else if (event->kind == EVENT_LINE && event->line.wire == WIRE_AUX_POWER) {
		state->powered_ns = event->when.last_ns;
	} else if (event->kind == EVENT_FRU && event->fru.answered &&
		   context->world->subject.identities[0].known) {
		judge_fields(context, event->when);
	}
}

const struct rule_group oob_vpd_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct vpd_state),
	.on_event = on_event,
	.only_events = EVENT_BIT(EVENT_POWER) | EVENT_BIT(EVENT_LINK) | EVENT_BIT(EVENT_LINE) |
		       EVENT_BIT(EVENT_FRU),
	.on_exchange = on_exchange,
};
