/* Whether the media is ready when the controller's ready mode says that it is. */
#include "harness/rules/evidence.h"
#include "harness/rules/ready/media_poll.h"
#include "harness/spec/commands.h"
#include "harness/spec/names.h"
#include "harness/util/text.h"

#define HARDWARE_ERROR_READY_TIMEOUT 0x0b

enum {
	MEDIA,
	DISCOVERY
};

/* The latest command that found the drive not ready when it had to be. */
struct refusal {
	/* It waits for the next reading of the event log, which may report a failure. */
	bool pending;
	struct inband command;
	struct span enabled_at;
	bool independent;
	bool needs_media;
	bool past_timeout;
};

struct state {
	struct refusal refusal;
	bool failure_logged;
	/* The media has been seen to work since Power Loss Signaling may last have acted. */
	bool media_worked;
	/* So it was when this attempt began, and no recovery from EPF or FQ can be under way. */
	bool recovered;
};

static const char *needs_ready_modes(const struct subject *subject)
{
	const struct identity *identity = &subject->identities[0];

	if (!(identity->cap & CAP_CRMS) || identity->identify.version < NVME_VERSION(2, 0))
		return "the drive reports no ready mode in CAP.CRMS";
	if (subject->bench.declares.ocp == DECLARED_YES || subject->ocp_reported)
		return "OCP lets RDY come before the media; `ocp.ready-with-media` judges setting "
		       "B";
	return NULL;
}

static const char *needs_discovery(const struct subject *subject)
{
	const struct identity *identity = &subject->identities[0];

	return (identity->cap & CAP_CRIMS) && identity->identify.has_security
		       ? NULL
		       : "the drive lacks Security Receive or the media-independent ready mode";
}

static const struct rule rules[] = {
	[MEDIA] = {
		.info = {
			.name = "ready.media",
			.clause = "NVMe Base 2.1, 3.5.3, 3.5.4 and 3.5.4.1",
			.fails_when = "A command gets Namespace Not Ready or Admin Command Media Not "
				      "Ready, or NSTAT.NRDY reads 0, once RDY is set. With CC.CRIME, a "
				      "command that needs the media may until CRWMT.",
			.accepts = "Slow completions; recovery after EPF or FQ; an OCP drive. If the "
				   "event log reports a failed start (code 0Bh), it is a warning.",
			.stricter_with = "",
		},
		.routine = true,
		.needs = "a command that needs the media, on a running controller",
		.why_not = needs_ready_modes,
	},
	[DISCOVERY] = {
		.info = {
			.name = "ready.discovery",
			.advisory = true,
			.clause = "NVMe Base 2.1, Figure 84, note 1",
			.fails_when = "With CC.CRIME set, Security Receive for protocol 00h gets Admin "
				      "Command Media Not Ready.",
			.accepts = "Any other status.",
			.stricter_with = "",
		},
		.needs = "a Security Receive for protocol 00h, with CC.CRIME set",
		.why_not = needs_discovery,
	},
};

static const char *kind_of(const struct refusal *refusal, bool has_log)
{
	if (refusal->past_timeout)
		return has_log ? "late-unlogged" : "late";
	return refusal->independent ? "needs-no-media" : "not-ready";
}

static void report(const struct rule_context *context, struct state *state, bool log_read)
{
	const struct refusal *refusal = &state->refusal;
	const struct inband *command = &refusal->command;
	struct command_title title = command_title(!command->submit.queue, command->submit.opcode,
						   command->submit.cdw10);
	struct evidence_phrase answer = command->status
						? status_phrase(command->status)
						: (struct evidence_phrase){ "NSTAT.NRDY = 0" };
	const char *duty = !refusal->independent ? "the media shall be ready when RDY is set"
			   : refusal->needs_media
				   ? "the media shall be ready within CRWMT"
				   : "a command that needs no media shall work when RDY is set";
	const char *log = state->failure_logged ? " The event log reports a failed start."
			  : log_read && refusal->past_timeout
				  ? " The event log does not report the missed timeout."
				  : "";
	struct finding *finding;

	if (!refusal->pending)
		return;
	finding = (state->failure_logged ? record_warning : record_failure)(
		context, &rules[MEDIA],
		state->failure_logged ? "failed-start" : kind_of(refusal, log_read),
		command->completed, "%s%s got %s, %s after CC.EN was set; %s.%s", title.text,
		controller_phrase(context->world, command->controller).text, answer.text,
		duration_text(command->submitted.first_ns - refusal->enabled_at.last_ns).text, duty,
		log);
	finding_note(finding, refusal->enabled_at.last_ns, "CC.EN set, with CC.CRIME %d",
		     refusal->independent);
	finding_note(finding, command->submitted.last_ns, "%s submitted, with RDY set", title.text);
	finding_note(finding, command->completed.last_ns, "%s", answer.text);
	state->refusal.pending = false;
}

static void judge_discovery(const struct rule_context *context, const struct inband *command)
{
	if (command->status != NVME_SC_ADMIN_CMD_MEDIA_NOT_READY) {
		record_check(context, &rules[DISCOVERY]);
		return;
	}
	finding_note(record_failure(context, &rules[DISCOVERY], "not-ready", command->completed,
				    "Security Receive for protocol 00h%s got %s; discovery should "
				    "work before the media is ready.",
				    controller_phrase(context->world, command->controller).text,
				    status_phrase(command->status).text),
		     command->submitted.last_ns, "Security Receive submitted, with CC.CRIME set");
}

static void judge_command(const struct rule_context *context, const struct inband *command,
			  const struct event *event)
{
	const struct world *world = context->world;
	struct state *state = context->state;
	const struct submit_event *submit = &command->submit;
	const struct function_state *function = &world->functions[command->controller];
	const struct identity *identity = &world->subject.identities[command->controller];
	struct span span = { command->submitted.first_ns, command->completed.last_ns };
	struct media_poll poll = media_poll_of(world, event);
	bool independent = (function->registers.cc & CC_CRIME) && (identity->cap & CAP_CRIMS);
	bool on_media = submit->queue || poll.command ||
			command_accesses_media(COMMAND_TYPE_ADMIN, submit->opcode, submit->cdw10);
	bool names_namespace = submit->nsid && command->status == NVME_SC_NS_NOT_READY;
	bool refused = command->status == NVME_SC_NS_NOT_READY ||
		       command->status == NVME_SC_ADMIN_CMD_MEDIA_NOT_READY ||
		       (poll.command && !poll.ready);
	bool past_timeout = span.first_ns > function->registers.enabled_at.last_ns +
						    identity_ready_limit_ns(identity, 0);

	if (!identity->known || !function->registers.enables ||
	    world_maybe_in_operation(world, span) ||
	    !track_surely(&function->registers.ready, TRACK_YES, span) ||
	    !world_surely_no_reset(world, command->controller, span) ||
	    track_maybe(&function->shutdowns.asked, TRACK_YES, span))
		return;
	if (independent && !submit->queue && submit->opcode == nvme_admin_security_recv &&
	    !bits_of(submit->cdw10, 31, 24))
		judge_discovery(context, command);
	if (subject_has_pls(&world->subject) && !state->recovered)
		return;
	/* The first reading of the counters shows whether this is an OCP drive. */
	if (!refused && on_media && command->status == NVME_SC_SUCCESS &&
	    world->cuts.readings[0].has_before)
		record_check(context, &rules[MEDIA]);
	if (!refused || (independent && (on_media || names_namespace) && !past_timeout) ||
	    (state->refusal.pending && state->refusal.past_timeout && !past_timeout))
		return;
	state->refusal = (struct refusal){ true,
					   *command,
					   function->registers.enabled_at,
					   independent,
					   on_media || names_namespace,
					   past_timeout };
}

static void follow_recovery(const struct world *world, struct state *state,
			    const struct event *event)
{
	struct media_poll poll = media_poll_of(world, event);

	if (world_maybe_in_pls(world, span_at(event->when.last_ns)))
		state->media_worked = state->recovered = false;
	else if (poll.command && poll.ready)
		state->media_worked = true;
	else if (event->kind == EVENT_ATTEMPT)
		state->recovered = state->media_worked;
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct inband *command = context->world->changes.command;
	struct state *state = context->state;

	follow_recovery(context->world, state, event);
	if (command && event->kind == EVENT_COMPLETE) {
		judge_command(context, command, event);
	} else if (event->kind == EVENT_LOG_ENTRY) {
		state->failure_logged |= event->log_entry.code == HARDWARE_ERROR_READY_TIMEOUT;
	} else if (event->kind == EVENT_LOG || event->kind == EVENT_CASE_END ||
		   event->kind == EVENT_RUN_END) {
		report(context, state, event->kind == EVENT_LOG && event->log.state == LOG_READ);
		state->failure_logged = false;
	}
}

const struct rule_group ready_media_rules = {
	.rules = rules,
	.rule_count = COUNT_OF(rules),
	.state_bytes = sizeof(struct state),
	.on_event = on_event,
};
