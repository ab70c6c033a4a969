#include "harness/rules/state/world.h"

#include "harness/util/memory.h"

static void init_trackers(struct world *world)
{
	lines_init(&world->lines);
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++) {
		registers_init(&world->functions[i].registers);
		resets_init(&world->functions[i].resets);
		shutdowns_init(&world->functions[i].shutdowns);
	}
	commands_init(&world->commands);
	operations_init(&world->operations);
	signaling_init(&world->signaling);
	readiness_init(&world->readiness);
	exchanges_init(&world->exchanges);
}

struct world *world_new(void)
{
	struct world *world = must_alloc(1, sizeof(*world));

	world->subject.bench.controllers = 1;
	init_trackers(world);
	return world;
}

void world_free(struct world *world)
{
	if (!world)
		return;
	baselines_release(&world->baselines);
	free(world);
}

static void forget(struct world *world)
{
	struct subject subject = world->subject;

	baselines_release(&world->baselines);
	memset(world, 0, sizeof(*world));
	/* The IDENTITY events come again, and nothing before them is judged. */
	memset(subject.identities, 0, sizeof(subject.identities));
	world->subject = subject;
	init_trackers(world);
}

static void update_functions(struct world *world, const struct event *event)
{
	for (int i = 0; i < world_controllers(world); i++) {
		resets_update(world, i, event);
		shutdowns_update(world, i, event);
	}
	registers_update(&world->functions[event->controller].registers, event);
	for (int i = 0; i < world_controllers(world); i++) {
		registers_note_watched(&world->functions[i].registers, world->watched_ns);
		shutdowns_settle(&world->functions[i], world->watched_ns);
	}
}

void world_update(struct world *world, const struct event *event)
{
	if (event->kind == EVENT_RESUME)
		forget(world);
	world->changes = (struct world_changes){ 0 };
	world->watched_ns = max_i64(world->watched_ns, event->watched_ns);
	subject_update(&world->subject, event);
	world->changes.power_lost = lines_update(&world->lines, event);
	if (event->kind == EVENT_PACKET || event->kind == EVENT_FRU)
		bus_note_busy(&world->bus, event->when);
	exchanges_update(world, event);
	update_functions(world, event);
	commands_update(world, event);
	operations_update(world, event);
	signaling_update(world, event);
	readiness_update(world, event);
	baselines_follow(world, event);
	if (world->changes.exchange)
		baselines_learn(world, world->changes.exchange);
	wakes_update(world, event);
	cuts_update(world, event, world->changes.power_lost);
	pel_tracker_update(world, event);
	parts_update(world, event);
}

/* Where SHST may have gone since it was last read. */
static uint32_t shst_unwatched(const struct function_state *function)
{
	const struct shutdowns *shutdowns = &function->shutdowns;

	if (shutdowns->may_clear)
		return SHST_NORMAL | SHST_SHUTDOWN;
	if (shutdowns->may_repeat || shst_of(function->registers.csts) != SHST_COMPLETE)
		return SHST_SHUTDOWN;
	return SHST_COMPLETE;
}

uint32_t world_shst(const struct world *world, int controller, struct span span)
{
	const struct function_state *function = &world->functions[controller];
	uint32_t values = track_during(&function->registers.shst, span);
	bool asked = track_maybe(&function->shutdowns.asked, TRACK_YES, span);

	if ((values & (SHST_UNSEEN | SHST_RESERVED)) ||
	    !world_surely_no_reset(world, controller, span))
		return asked ? SHST_NORMAL | SHST_SHUTDOWN : SHST_NORMAL;
	if (asked && span.last_ns > world->watched_ns)
		values |= shst_unwatched(function);
	return values;
}

bool world_maybe_in_shutdown(const struct world *world, struct span span)
{
	for (int i = 0; i < world_controllers(world); i++)
		if (track_maybe(&world->functions[i].shutdowns.asked, TRACK_YES, span))
			return true;
	return false;
}

bool world_surely_no_reset(const struct world *world, int controller, struct span span)
{
	return track_surely(&world->functions[controller].resets.under_way, RESETTING_NOT, span);
}
