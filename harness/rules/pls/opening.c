#include "harness/rules/pls/opening.h"

#include "harness/rules/pls/cycle_commands.h"

/* A tolerance: how long a controller is given to notice that CC.EN is clear. */
#define RESET_NOTICED_NS (500 * NS_PER_US)

static bool is_running(const struct function_state *function)
{
	const struct registers *registers = &function->registers;

	return function_is_steady(function) && (registers->cc & (CC_EN | CC_SHN)) == CC_EN &&
	       (registers->csts & (CSTS_RDY | CSTS_CFS)) == CSTS_RDY &&
	       shst_of(registers->csts) == SHST_NORMAL &&
	       track_is(&function->shutdowns.asked, TRACK_NO);
}

static bool is_in_shutdown(const struct function_state *function)
{
	return function_is_steady(function) && shst_of(function->registers.csts) & SHST_SHUTDOWN;
}

static bool is_held_in_reset(const struct function_state *function)
{
	return function->resets.open == RESETTING_PERST &&
	       function->registers.csts == CSTS_DEAD_LINK;
}

static bool holds_for_all(const struct world *world,
			  bool (*test)(const struct function_state *function))
{
	for (int i = 0; i < world_controllers(world); i++)
		if (!test(&world->functions[i]))
			return false;
	return true;
}

/* RDY shows that such a reset is still in process, and its change ends the cycle. */
static bool all_are_being_disabled(const struct world *world, int64_t at_ns)
{
	for (int i = 0; i < world_controllers(world); i++) {
		const struct function_state *function = &world->functions[i];

		if (function->resets.open != RESETTING_CONTROLLER ||
		    (function->registers.csts & ~CSTS_NSSRO) != CSTS_RDY ||
		    function->resets.began.last_ns + RESET_NOTICED_NS > at_ns)
			return false;
	}
	return true;
}

/* Whether the drive has finished with every earlier PLN# edge. */
static bool is_idle(const struct watch *watch, const struct world *world, int64_t at_ns)
{
	struct span before = span_at(at_ns - 1);

	return !world_maybe_in_pls(world, before) &&
	       !cycle_commands_setting_feature(&watch->commands) &&
	       (!watch->cycle.has_pla || track_is(&world->lines.pla, TRACK_NO));
}

static enum pln_cycle_kind kind_of(const struct watch *watch, const struct world *world,
				   int64_t at_ns)
{
	const struct identify *identify = &world->subject.identities[0].identify;
	const struct track *mode = &world->commands.pls_mode;

	/*
	 * A drive that reads back a different mode from the one that it accepted may be in either.
	 */
	if (!is_idle(watch, world, at_ns) || (watch->mode_set && !track_is(mode, watch->mode_set)))
		return PLN_CYCLE_UNCLEAR;
	if (holds_for_all(world, is_held_in_reset) &&
	    track_surely(&world->lines.perst, TRACK_YES, span_at(at_ns)))
		return PLN_CYCLE_IN_RESET;
	if (all_are_being_disabled(world, at_ns))
		return PLN_CYCLE_IN_RESET;
	if (holds_for_all(world, is_in_shutdown))
		return PLN_CYCLE_IN_SHUTDOWN;
	if (track_is(mode, MODE_OFF) && holds_for_all(world, function_is_steady))
		return PLN_CYCLE_MODE_OFF;
	if (!watch->cycle.running ||
	    pln_cycle_participants(&watch->cycle) != signaling_possible_participants(world))
		return PLN_CYCLE_UNCLEAR;
	if (track_is(mode, MODE_EPF) && identify->has_epf)
		return PLN_CYCLE_EPF;
	return track_is(mode, MODE_FQ) && identify->has_fq ? PLN_CYCLE_FQ : PLN_CYCLE_UNCLEAR;
}

static uint32_t non_operational_states(const struct world *world)
{
	const struct identify *identify = &world->subject.identities[0].identify;
	uint32_t states = 0;

	for (int i = 0; i < identify->power_state_count; i++)
		states |= (uint32_t)identify->power_states[i].non_operational << i;
	return states;
}

bool power_states_yield_to_io(const struct world *world, uint32_t power_states)
{
	return power_states & non_operational_states(world);
}

/* If controllers are set to different power states, the state of their domain is unspecified. */
static bool controllers_agree(const struct world *world, uint32_t states)
{
	for (int i = 1; i < world_controllers(world); i++) {
		const struct track *other = &world->commands.power_state[i];

		if (!track_is(other, states) && !(states == 1 && track_is(other, TRACK_ANY)))
			return false;
	}
	return true;
}

static uint32_t possible_power_states(const struct watch *watch, const struct world *world)
{
	const struct identify *identify = &world->subject.identities[0].identify;
	const struct change *known = track_latest(&world->commands.power_state[0]);
	bool wanders = identify->has_apst && !watch->apst_off;
	bool used = watch->loading || watch->last_io_ns >= known->when.first_ns;

	if (!controllers_agree(world, known->values) ||
	    (power_states_yield_to_io(world, known->values) && (used || wanders)))
		return ALL_POWER_STATES;
	return known->values | (wanders ? non_operational_states(world) : 0);
}

void pln_cycle_open(struct watch *watch, const struct world *world, int64_t at_ns)
{
	const struct run_event *bench = &world->subject.bench;
	struct pln_cycle *cycle = &watch->cycle;

	*cycle = (struct pln_cycle){
		.edge = { at_ns, NEVER_NS },
		.released = UNSEEN,
		.edges = 1,
		.all_running = holds_for_all(world, is_running),
		.media_working = !watch->media_unproven,
		.power_states = possible_power_states(watch, world),
		.has_pla =
			bench->has_pla && (bench->declares.pla == DECLARED_YES || watch->pla_seen),
		.pla_asserted = UNSEEN,
		.pla_released = UNSEEN,
		.pla_asserted_again = UNSEEN,
		.last_load_completion = UNSEEN,
		.commands = &watch->commands,
		.until_ns = NEVER_NS,
		.ended = UNSEEN,
		.obeyed = UNSEEN,
		.awaited_ns = NEVER_NS,
		.cut_ns = NEVER_NS,
	};
	for (int i = 0; i < world_controllers(world); i++)
		cycle->running |= (unsigned)is_running(&world->functions[i]) << i;
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++)
		cycle->link_lost[i] = cycle->link_back[i] = UNSEEN;
	cycle->kind = kind_of(watch, world, at_ns);
	watch->open = true;
}
