#include "harness/rules/pls/watch.h"

#include "harness/rules/pls/cycle_commands.h"
#include "harness/rules/pls/opening.h"

static bool switches(const struct event *event, enum wire wire, bool asserted)
{
	return event->kind == EVENT_SWITCH && event->line.wire == wire &&
	       event->line.asserted == asserted;
}

static bool is_over(const struct pln_cycle *cycle, const struct event *event)
{
	bool ended = cycle->ending != ENDING_NONE;

	switch (event->kind) {
	case EVENT_SWITCH:
		return switches(event, WIRE_MAIN_POWER, true) ||
		       (switches(event, WIRE_PLN, true) && (ended || cycle->kind != PLN_CYCLE_EPF));
	case EVENT_COUNTERS:
		return event->counters.valid && (ended || was_seen(cycle->released));
	case EVENT_ATTEMPT:
	case EVENT_CASE_END:
	case EVENT_RIG_ERROR:
	case EVENT_RUN_END:
		return true;
	default:
		return false;
	}
}

const struct pln_cycle *watch_close(struct watch *watch, const struct world *world,
				    const struct event *event)
{
	struct pln_cycle *cycle = &watch->cycle;

	if (!watch->open || !is_over(cycle, event))
		return NULL;
	watch->open = false;
	cycle->until_ns = min_i64(cycle->until_ns, world->watched_ns);
	cycle->awaited_ns = min_i64(cycle->awaited_ns, world->watched_ns);
	/* The drive may handle an edge that races another event in either order. */
	if (cycle->edge.last_ns >= cycle->until_ns)
		cycle->kind = PLN_CYCLE_UNCLEAR;
	return cycle;
}

static void end(struct pln_cycle *cycle, enum ending ending, int controller, struct span when)
{
	bool by_cc = ending == ENDING_CONTROLLER_RESET || ending == ENDING_CONTROLLER_SHUTDOWN;

	if (ending == ENDING_CUT)
		cycle->cut_ns = min_i64(cycle->cut_ns, when.first_ns);
	if (cycle->ending == ENDING_NONE) {
		cycle->ending = ending;
		cycle->ended = when;
		cycle->ended_controller = controller;
	} else if (!by_cc || controller == cycle->ended_controller) {
		cycle->awaited_ns = min_i64(cycle->awaited_ns, when.first_ns);
	}
	cycle->until_ns = min_i64(cycle->until_ns, when.first_ns);
}

static enum ending ending_by_host(const struct world *world, const struct event *event)
{
	uint32_t reset = world->changes.reset_began[event->controller];

	if (reset == RESETTING_POWER)
		return ENDING_CUT;
	if (reset == RESETTING_CONTROLLER)
		return ENDING_CONTROLLER_RESET;
	if (event->kind == EVENT_REGISTER)
		return event->reg.offset == NVME_REG_CC && (event->reg.value & CC_SHN)
			       ? ENDING_CONTROLLER_SHUTDOWN
			       : ENDING_OTHER;
	if (event->kind == EVENT_OOB_REQUEST &&
	    (request_is(&event->oob_request, OOB_MI, MI_OPCODE_SHUTDOWN) ||
	     request_is(&event->oob_request, OOB_ADMIN, nvme_admin_set_features)))
		return ENDING_OTHER;
	return reset || switches(event, WIRE_PERST, false) ? ENDING_OTHER : ENDING_NONE;
}

static bool obeys(const struct pln_cycle *cycle, uint32_t csts)
{
	if (cycle->ending == ENDING_CONTROLLER_RESET)
		return !(csts & CSTS_RDY);
	return cycle->ending == ENDING_CONTROLLER_SHUTDOWN && shst_of(csts) != SHST_NORMAL;
}

static void follow_csts(struct pln_cycle *cycle, const struct world *world,
			const struct event *event)
{
	int controller = event->controller;
	uint32_t before = world->functions[controller].registers.previous_csts;
	uint32_t csts = event->csts.value;

	if (csts == CSTS_DEAD_LINK) {
		if (!was_seen(cycle->link_lost[controller]))
			cycle->link_lost[controller] = event->when;
	} else if (before == CSTS_DEAD_LINK) {
		if (!was_seen(cycle->link_back[controller]))
			cycle->link_back[controller] = event->when;
		end(cycle, ENDING_OTHER, controller, span_at(event->when.last_ns));
	} else if (controller == cycle->ended_controller && obeys(cycle, csts)) {
		if (!was_seen(cycle->obeyed))
			cycle->obeyed = event->when;
	} else if (cycle->ending == ENDING_NONE &&
		   (((before ^ csts) & (CSTS_RDY | CSTS_CFS)) ||
		    (shst_of(before) == SHST_NORMAL) != (shst_of(csts) == SHST_NORMAL))) {
		cycle->fatal_status = csts & CSTS_CFS;
		end(cycle, ENDING_OTHER, controller, event->when);
	}
}

static void follow_second_assertion(struct pln_cycle *cycle, struct span when)
{
	if (pln_cycle_holds(cycle, when) && span_overlaps(cycle->pla_released, when)) {
		cycle->pla_released = UNSEEN;
		cycle->pla_bounced = true;
	} else if (cycle->edges == 1) {
		cycle->pla_asserted_again = when;
	}
}

static void follow_pla(struct watch *watch, const struct event *event)
{
	struct pln_cycle *cycle = &watch->cycle;

	if (!event->line.asserted) {
		if (was_seen(cycle->pla_asserted) && !was_seen(cycle->pla_released))
			cycle->pla_released = event->when;
	} else if (span_surely_before(event->when, cycle->edge)) {
		cycle->kind = PLN_CYCLE_UNCLEAR;
	} else if (!was_seen(cycle->pla_asserted)) {
		cycle->pla_asserted = event->when;
		/* While power goes, the pin may take any level. */
		watch->pla_seen |= cycle->kind != PLN_CYCLE_UNCLEAR && cycle->cut_ns == NEVER_NS;
		cycle->has_pla |= watch->pla_seen;
	} else if (was_seen(cycle->pla_released) && !was_seen(cycle->pla_asserted_again)) {
		follow_second_assertion(cycle, event->when);
	}
}

static void follow_lines(struct watch *watch, const struct world *world, const struct event *event)
{
	const struct run_event *bench = &world->subject.bench;
	struct pln_cycle *cycle = &watch->cycle;
	bool settled = event->kind == EVENT_LINE;

	if (event->line.wire == WIRE_PLA && settled && bench->has_pla &&
	    bench->declares.pla != DECLARED_NO)
		follow_pla(watch, event);
	if (event->line.wire != WIRE_PLN)
		return;
	if (event->line.asserted && !settled)
		cycle->edges = 2;
	else if (event->line.asserted && cycle->edge.last_ns == NEVER_NS)
		cycle->edge = event->when;
	else if (!event->line.asserted && cycle->released.last_ns == NEVER_NS)
		cycle->released =
			settled ? event->when : (struct span){ event->when.first_ns, NEVER_NS };
}

static bool is_io(const struct world *world, const struct event *event)
{
	return event->kind == EVENT_LOAD_BEGIN || event->kind == EVENT_LOAD_END ||
	       event->kind == EVENT_READ_BACK ||
	       (world->changes.command && world->changes.command->submit.queue != 0);
}

/*
 * Until the Complete state, the drive may still process a command that changes which limits apply.
 */
static void follow_settings(struct pln_cycle *cycle, const struct world *world,
			    const struct event *event)
{
	const struct inband *command = event->kind == EVENT_SUBMIT ? world->changes.command : NULL;
	bool sets_mode = command && inband_sets_feature(command, FEATURE_PLS_CONFIG);
	bool moves = (command && inband_sets_feature(command, NVME_FEAT_FID_POWER_MGMT)) ||
		     (is_io(world, event) && power_states_yield_to_io(world, cycle->power_states));

	if ((!sets_mode && !moves) || event->when.first_ns >= cycle->until_ns ||
	    event->when.first_ns >= pln_cycle_complete_ns(world, cycle))
		return;
	if (moves)
		cycle->power_states = ALL_POWER_STATES;
	else
		end(cycle, ENDING_OTHER, event->controller, event->when);
}

static void follow_exchange(struct pln_cycle *cycle, const struct exchange *exchange)
{
	if (exchange->request.type == OOB_MCTP_CONTROL ||
	    cycle->exchange_count == PLN_CYCLE_EXCHANGES)
		return;
	cycle->exchanges[cycle->exchange_count] = *exchange;
	cycle->exchanges[cycle->exchange_count++].data = (struct bytes){ 0 };
}

static void follow(struct watch *watch, const struct world *world, const struct event *event)
{
	struct pln_cycle *cycle = &watch->cycle;
	enum ending ending = ending_by_host(world, event);
	/* A link that the host has only found again was not brought back by a reset. */
	bool found =
		event->kind == EVENT_LINK && !event->link.host_reset && !event->link.kernel_touched;

	if (ending != ENDING_NONE)
		end(cycle, ending, event->controller,
		    found ? span_at(event->when.last_ns) : event->when);
	if (event->kind == EVENT_CSTS)
		follow_csts(cycle, world, event);
	else if (event->kind == EVENT_LINK && !was_seen(cycle->link_back[event->controller]) &&
		 was_seen(cycle->link_lost[event->controller]))
		cycle->link_back[event->controller] = span_at(event->when.last_ns);
	else if (event->kind == EVENT_SWITCH || event->kind == EVENT_LINE)
		follow_lines(watch, world, event);
	else if (event->kind == EVENT_LOAD_END && event->load.acknowledged + event->load.failed)
		cycle->last_load_completion = event->load.last_completion;
	if (world->changes.exchange)
		follow_exchange(cycle, world->changes.exchange);
	follow_settings(cycle, world, event);
}

static void follow_io(struct watch *watch, const struct world *world, const struct event *event)
{
	const struct inband *command = world->changes.command;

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
	const struct inband *command = world->changes.command;

	if (world->functions[event->controller].resets.open)
		watch->mode_set = 0;
	else if (event->kind == EVENT_COMPLETE && command && command->status == NVME_SC_SUCCESS &&
		 inband_sets_feature(command, FEATURE_PLS_CONFIG))
		watch->mode_set = 1U << bits_of(command->submit.cdw11, 1, 0);
}

static void follow_apst(struct watch *watch, const struct world *world)
{
	const struct inband *command = world->changes.command;

	if (world->functions[0].resets.open || world->changes.reset_ended[0] ||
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
	cycle_commands_update(&watch->commands, event);
	if (watch->open) {
		follow(watch, world, event);
		return;
	}
	cycle_commands_prune(&watch->commands);
	if (switches(event, WIRE_PLN, true))
		pln_cycle_open(watch, world, event->when.first_ns);
}
