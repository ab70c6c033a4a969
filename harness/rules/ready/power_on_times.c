/* Measures the first controller's way from power-on to its first Read. It has no rule. */
#include "harness/rules/pls/start_stop.h"
#include "harness/rules/ready/media_poll.h"
#include "harness/rules/record.h"

/* A host that lets more than this pass has timed its own steps, and not the drive. */
#define MAX_HOST_IDLE_NS (100 * NS_PER_MS)

enum stage {
	STAGE_NONE,
	STAGE_LINK,
	STAGE_ENABLE,
	STAGE_READY,
	STAGE_READ,
};

struct power_on {
	/* What is awaited. */
	enum stage stage;
	/* When the relay had surely closed. */
	int64_t settled_ns;
	struct span powered;
	bool clean;
	bool dirty;
	/* When the drive last did what the host was waiting for. */
	int64_t answered_ns;
	/* How long the drive has waited for the host. */
	int64_t host_idle_ns;
	/* The latest moment at which the namespace was known not to be ready, or 0. */
	int64_t unready_ns;
};

/* The drive may have spent the host's idle time on its own start, so only the least is reduced. */
static void measure(const struct rule_context *context, const enum quantity quantities[3],
		    struct span reached)
{
	const struct power_on *start = context->state;

	if (start->host_idle_ns > MAX_HOST_IDLE_NS)
		return;
	reached.first_ns -= start->host_idle_ns;
	record_measurement(context, quantities[0], start->powered, reached, 0);
	if (start->clean || start->dirty)
		record_measurement(context, quantities[start->clean ? 1 : 2], start->powered,
				   reached, 0);
}

static void begin(struct power_on *start, const struct world *world, const struct event *event)
{
	struct span powered = event->when;

	/* The link shows power only once the drive has started, which is what is being timed. */
	if (event->power.evidence != POWER_SEEN_ON_SENSE && start->settled_ns >= powered.first_ns)
		powered.last_ns = min_i64(powered.last_ns, start->settled_ns);
	*start = (struct power_on){
		.stage = track_surely(&world->lines.perst, TRACK_NO, event->when) ? STAGE_LINK
										  : STAGE_NONE,
		.powered = powered,
		.clean = world->cuts.latest_was_safe,
		.dirty = world->cuts.latest_was_unsafe,
	};
}

static void note_host_action(struct power_on *start, const struct event *event)
{
	start->host_idle_ns += max_i64(0, event->when.last_ns - start->answered_ns);
	start->answered_ns = max_i64(start->answered_ns, event->when.last_ns);
}

static void await_read(const struct rule_context *context, const struct event *event)
{
	static const enum quantity quantities[] = { QUANTITY_POWER_TO_IO,
						    QUANTITY_POWER_TO_IO_CLEAN,
						    QUANTITY_POWER_TO_IO_DIRTY };
	struct media_poll poll = media_poll_of(context->world, event);
	struct power_on *start = context->state;
	struct span served = event->when;

	/* The pauses between refused polls widen the bounds instead. */
	if (event->kind == EVENT_SUBMIT && !start->unready_ns)
		note_host_action(start, event);
	if (event->kind == EVENT_COMPLETE)
		start->answered_ns = event->when.last_ns;
	if (poll.command && !poll.ready)
		start->unready_ns = poll.command->submitted.first_ns;
	if (!poll.command || !poll.ready || !poll.by_read)
		return;
	if (start->unready_ns)
		served.first_ns =
			start->unready_ns + span_elapsed(poll.command->submitted, served).first_ns;
	measure(context, quantities, served);
	start->stage = STAGE_NONE;
}

static void follow(const struct rule_context *context, const struct event *event)
{
	static const enum quantity to_link[] = { QUANTITY_POWER_TO_LINK,
						 QUANTITY_POWER_TO_LINK_CLEAN,
						 QUANTITY_POWER_TO_LINK_DIRTY };
	static const enum quantity to_ready[] = { QUANTITY_POWER_TO_READY,
						  QUANTITY_POWER_TO_READY_CLEAN,
						  QUANTITY_POWER_TO_READY_DIRTY };
	struct power_on *start = context->state;

	if (start->stage == STAGE_LINK && event->kind == EVENT_LINK) {
		measure(context, to_link,
			(struct span){
				min_i64(event->when.last_ns, max_i64(event->when.first_ns,
								     event->link.config_silent_ns)),
				event->when.last_ns });
		/* What another driver did to the controller meanwhile is not on the timeline. */
		start->stage = event->link.kernel_touched ? STAGE_NONE : STAGE_ENABLE;
		start->answered_ns = event->when.last_ns;
	} else if (start->stage == STAGE_ENABLE && event_enables(context->world, event)) {
		note_host_action(start, event);
		start->stage = STAGE_READY;
	} else if (start->stage == STAGE_READY && event->kind == EVENT_CSTS &&
		   event->csts.value != CSTS_DEAD_LINK && event->csts.value & CSTS_RDY) {
		measure(context, to_ready, event->when);
		start->stage = STAGE_READ;
		start->answered_ns = event->when.last_ns;
	} else if (start->stage == STAGE_READ) {
		await_read(context, event);
	}
}

static bool interrupts(const struct event *event)
{
	if (event->kind == EVENT_REGISTER)
		return event->controller == 0 && event->reg.offset == NVME_REG_CC &&
		       event->reg.value & CC_SHN;
	return event->kind == EVENT_NOT_BACK || event->kind == EVENT_LOAD_BEGIN;
}

static void on_event(const struct rule_context *context, const struct event *event)
{
	const struct world *world = context->world;
	struct power_on *start = context->state;

	if (event->kind == EVENT_LINE && event->line.wire == WIRE_MAIN_POWER)
		start->settled_ns = event->when.last_ns +
				    min_i64(world->subject.bench.relay_slack_ns, NEVER_NS / 2);
	if (event->kind == EVENT_POWER && event->power.on)
		begin(start, world, event);
	else if (start->stage == STAGE_NONE)
		return;
	else if (world->changes.reset_began[0] || interrupts(event) ||
		 world_maybe_in_operation(world, event->when))
		start->stage = STAGE_NONE;
	else if (event->controller == 0)
		follow(context, event);
}

const struct rule_group power_on_time_rules = {
	.state_bytes = sizeof(struct power_on),
	.on_event = on_event,
};
