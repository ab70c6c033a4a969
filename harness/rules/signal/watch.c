#include "harness/rules/signal/watch.h"

#include "harness/rules/signal/opening.h"
#include "harness/rules/signal/witnesses.h"

static bool switches(const struct event *event, enum wire wire, bool asserted)
{
	return event->kind == EVENT_SWITCH && event->line.wire == wire &&
	       event->line.asserted == asserted;
}

static bool is_over(const struct episode *episode, const struct event *event)
{
	bool ended = episode->ending != ENDING_NONE;

	switch (event->kind) {
	case EVENT_SWITCH:
		return switches(event, WIRE_MAIN_POWER, true) ||
		       (switches(event, WIRE_PLN, true) && (ended || episode->kind != EPISODE_EPF));
	case EVENT_COUNTERS:
		return event->counters.valid && (ended || was_seen(episode->released));
	case EVENT_ATTEMPT:
	case EVENT_CASE_END:
	case EVENT_RIG_ERROR:
	case EVENT_RUN_END:
		return true;
	default:
		return false;
	}
}

const struct episode *watch_close(struct watch *watch, const struct world *world,
				  const struct event *event)
{
	struct episode *episode = &watch->episode;

	if (!watch->open || !is_over(episode, event))
		return NULL;
	watch->open = false;
	episode->until_ns = min_i64(episode->until_ns, world->watched_ns);
	episode->awaited_ns = min_i64(episode->awaited_ns, world->watched_ns);
	/* An edge that races something else may be taken either way. */
	if (episode->edge.last_ns >= episode->until_ns)
		episode->kind = EPISODE_UNCLEAR;
	return episode;
}

static void end(struct episode *episode, enum ending ending, int controller, struct span when)
{
	bool by_cc = ending == ENDING_CONTROLLER_RESET || ending == ENDING_CONTROLLER_SHUTDOWN;

	if (ending == ENDING_CUT)
		episode->cut_ns = min_i64(episode->cut_ns, when.first_ns);
	if (episode->ending == ENDING_NONE) {
		episode->ending = ending;
		episode->ended = when;
		episode->ended_controller = controller;
	} else if (!by_cc || controller == episode->ended_controller) {
		episode->awaited_ns = min_i64(episode->awaited_ns, when.first_ns);
	}
	episode->until_ns = min_i64(episode->until_ns, when.first_ns);
}

static enum ending ending_by_host(const struct world *world, const struct event *event)
{
	uint32_t reset = world->news.reset_began[event->controller];

	if (reset == RESETTING_POWER)
		return ENDING_CUT;
	if (reset == RESETTING_CONTROLLER)
		return ENDING_CONTROLLER_RESET;
	if (event->kind == EVENT_REGISTER)
		return event->reg.offset == NVME_REG_CC && (event->reg.value & CC_SHN)
			       ? ENDING_CONTROLLER_SHUTDOWN
			       : ENDING_OTHER;
	if (event->kind == EVENT_OOB_REQUEST &&
	    (request_is(&event->oob_request, OOB_MI, MI_SHUTDOWN) ||
	     request_is(&event->oob_request, OOB_ADMIN, nvme_admin_set_features)))
		return ENDING_OTHER;
	return reset || switches(event, WIRE_PERST, false) ? ENDING_OTHER : ENDING_NONE;
}

static bool obeys(const struct episode *episode, uint32_t csts)
{
	if (episode->ending == ENDING_CONTROLLER_RESET)
		return !(csts & CSTS_RDY);
	return episode->ending == ENDING_CONTROLLER_SHUTDOWN && shst_of(csts) != SHST_NORMAL;
}

static void follow_csts(struct episode *episode, const struct world *world,
			const struct event *event)
{
	int controller = event->controller;
	uint32_t before = world->functions[controller].registers.previous_csts;
	uint32_t csts = event->csts.value;

	if (csts == CSTS_DEAD_LINK) {
		if (!was_seen(episode->link_lost[controller]))
			episode->link_lost[controller] = event->when;
	} else if (before == CSTS_DEAD_LINK) {
		if (!was_seen(episode->link_back[controller]))
			episode->link_back[controller] = event->when;
		end(episode, ENDING_OTHER, controller, span_at(event->when.last_ns));
	} else if (controller == episode->ended_controller && obeys(episode, csts)) {
		if (!was_seen(episode->obeyed))
			episode->obeyed = event->when;
	} else if (episode->ending == ENDING_NONE &&
		   (((before ^ csts) & (CSTS_RDY | CSTS_CFS)) ||
		    (shst_of(before) == SHST_NORMAL) != (shst_of(csts) == SHST_NORMAL))) {
		episode->fatal_status = csts & CSTS_CFS;
		end(episode, ENDING_OTHER, controller, event->when);
	}
}

static void follow_second_assertion(struct episode *episode, struct span when)
{
	if (episode_holds(episode, when) && span_overlaps(episode->pla_released, when)) {
		episode->pla_released = UNSEEN;
		episode->pla_bounced = true;
	} else if (episode->edges == 1) {
		episode->pla_asserted_again = when;
	}
}

static void follow_pla(struct watch *watch, const struct event *event)
{
	struct episode *episode = &watch->episode;

	if (!event->line.asserted) {
		if (was_seen(episode->pla_asserted) && !was_seen(episode->pla_released))
			episode->pla_released = event->when;
	} else if (span_surely_before(event->when, episode->edge)) {
		episode->kind = EPISODE_UNCLEAR;
	} else if (!was_seen(episode->pla_asserted)) {
		episode->pla_asserted = event->when;
		/* While power goes, the pin may take any level. */
		watch->pla_seen |= episode->kind != EPISODE_UNCLEAR && episode->cut_ns == NEVER_NS;
		episode->has_pla |= watch->pla_seen;
	} else if (was_seen(episode->pla_released) && !was_seen(episode->pla_asserted_again)) {
		follow_second_assertion(episode, event->when);
	}
}

static void follow_lines(struct watch *watch, const struct world *world, const struct event *event)
{
	const struct run_event *bench = &world->subject.bench;
	struct episode *episode = &watch->episode;
	bool settled = event->kind == EVENT_LINE;

	if (event->line.wire == WIRE_PLA && settled && bench->has_pla &&
	    bench->declares.pla != DECLARED_NO)
		follow_pla(watch, event);
	if (event->line.wire != WIRE_PLN)
		return;
	if (event->line.asserted && !settled)
		episode->edges = 2;
	else if (event->line.asserted && episode->edge.last_ns == NEVER_NS)
		episode->edge = event->when;
	else if (!event->line.asserted && episode->released.last_ns == NEVER_NS)
		episode->released =
			settled ? event->when : (struct span){ event->when.first_ns, NEVER_NS };
}

static bool is_io(const struct world *world, const struct event *event)
{
	return event->kind == EVENT_LOAD_BEGIN || event->kind == EVENT_LOAD_END ||
	       event->kind == EVENT_READ_BACK ||
	       (world->news.command && world->news.command->submit.queue != 0);
}

/* Until the Complete state the drive may still take a command that changes what it is held to. */
static void follow_settings(struct episode *episode, const struct world *world,
			    const struct event *event)
{
	const struct inband *command = event->kind == EVENT_SUBMIT ? world->news.command : NULL;
	bool sets_mode = command && inband_sets_feature(command, FEATURE_PLS_CONFIG);
	bool moves =
		(command && inband_sets_feature(command, NVME_FEAT_FID_POWER_MGMT)) ||
		(is_io(world, event) && power_states_yield_to_io(world, episode->power_states));

	if ((!sets_mode && !moves) || event->when.first_ns >= episode->until_ns ||
	    event->when.first_ns >= episode_complete_ns(world, episode))
		return;
	if (moves)
		episode->power_states = ALL_POWER_STATES;
	else
		end(episode, ENDING_OTHER, event->controller, event->when);
}

static void follow_exchange(struct episode *episode, const struct exchange *exchange)
{
	if (exchange->request.type != OOB_ADMIN || exchange->began_ns > episode->edge.first_ns ||
	    episode->exchange_count == EPISODE_EXCHANGES)
		return;
	episode->exchanges[episode->exchange_count] = *exchange;
	episode->exchanges[episode->exchange_count++].data = (struct bytes){ 0 };
}

static void follow(struct watch *watch, const struct world *world, const struct event *event)
{
	struct episode *episode = &watch->episode;
	enum ending ending = ending_by_host(world, event);

	if (ending != ENDING_NONE)
		end(episode, ending, event->controller, event->when);
	if (event->kind == EVENT_CSTS)
		follow_csts(episode, world, event);
	else if (event->kind == EVENT_SWITCH || event->kind == EVENT_LINE)
		follow_lines(watch, world, event);
	else if (event->kind == EVENT_LOAD_END && event->load.acknowledged + event->load.failed)
		episode->last_load_completion = event->load.last_completion;
	if (world->news.exchange)
		follow_exchange(episode, world->news.exchange);
	follow_settings(episode, world, event);
}

static void follow_io(struct watch *watch, const struct world *world, const struct event *event)
{
	const struct inband *command = world->news.command;

	if (event->kind == EVENT_POWER)
		watch->media_unproven = true;
	if (!is_io(world, event))
		return;
	watch->last_io_ns = event->when.last_ns;
	if (!command)
		watch->loading = event->kind == EVENT_LOAD_BEGIN;
	else if (command->complete && command->submit.opcode == nvme_cmd_read)
		watch->media_unproven = command->status != NVME_SC_SUCCESS;
}

static void follow_mode(struct watch *watch, const struct world *world, const struct event *event)
{
	const struct inband *command = world->news.command;

	if (world->functions[event->controller].resets.open)
		watch->mode_set = 0;
	else if (event->kind == EVENT_COMPLETE && command && command->status == NVME_SC_SUCCESS &&
		 inband_sets_feature(command, FEATURE_PLS_CONFIG))
		watch->mode_set = 1U << bits_of(command->submit.cdw11, 1, 0);
}

static void follow_apst(struct watch *watch, const struct world *world)
{
	const struct inband *command = world->news.command;

	if (world->functions[0].resets.open || world->news.reset_ended[0] ||
	    (command && inband_sets_feature(command, NVME_FEAT_FID_AUTO_PST)))
		watch->apst_off = false;
	else if (command && command->controller == 0 && command->complete &&
		 inband_gets_feature(command, NVME_FEAT_FID_AUTO_PST))
		watch->apst_off = command->status == NVME_SC_SUCCESS && !(command->result & 1);
}

void watch_update(struct watch *watch, const struct world *world, const struct event *event)
{
	follow_mode(watch, world, event);
	follow_apst(watch, world);
	follow_io(watch, world, event);
	witnesses_update(&watch->commands, event);
	if (watch->open) {
		follow(watch, world, event);
		return;
	}
	witnesses_prune(&watch->commands);
	if (switches(event, WIRE_PLN, true))
		episode_open(watch, world, event->when.first_ns);
}
