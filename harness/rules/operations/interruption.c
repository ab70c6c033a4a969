#include "harness/rules/operations/interruption.h"

void interruption_follow(struct interruption *interruption, const struct world *world,
			 const struct event *event, int controller)
{
	/* An exchange ends a reset only by refusing it. */
	uint32_t ended = world->changes.exchange ? 0 : world->changes.reset_ended[controller];
	bool shutdown = !interruption->shutdown &&
			track_is(&world->functions[controller].shutdowns.asked, TRACK_YES);
	bool pln =
		event->kind == EVENT_LINE && event->line.wire == WIRE_PLN && event->line.asserted;

	for (int i = 0; i < world_controllers(world); i++)
		interruption->unknown_reset |=
			i != controller && world->changes.reset_began[i] &&
			world->changes.reset_began[i] != world->changes.reset_began[controller];
	if (event->kind == EVENT_LINK)
		interruption->unknown_reset |= event->link.host_reset || event->link.kernel_touched;
	interruption->resets |= ended;
	interruption->shutdown |= shutdown;
	interruption->pln |= pln;
	if (world->changes.reset_began[controller] || shutdown || pln)
		interruption->at_ns = event->when.last_ns;
}

bool interruption_happened(const struct interruption *interruption)
{
	return interruption->resets || interruption->shutdown || interruption->pln;
}

const char *interruption_text(const struct interruption *interruption)
{
	if (interruption->resets & RESETTING_POWER)
		return interruption->shutdown ? "a shutdown and a power cycle"
		       : interruption->pln    ? "PLN# and a power cycle"
					      : "a power cycle";
	if (interruption->resets && interruption->shutdown)
		return "a shutdown and a reset";
	if (interruption->resets & RESETTING_SUBSYSTEM)
		return "an NVM Subsystem Reset";
	if (interruption->resets & RESETTING_PERST)
		return "PERST#";
	if (interruption->resets & RESETTING_FUNCTION)
		return "a Function Level Reset";
	if (interruption->resets)
		return "a Controller Reset";
	return interruption->shutdown ? "a shutdown" : interruption->pln ? "PLN#" : "no reset";
}

void interruption_note(struct finding *finding, const struct interruption *interruption,
		       const struct event *event, const char *seen)
{
	if (interruption_happened(interruption))
		finding_note(finding, interruption->at_ns, "%s", interruption_text(interruption));
	finding_note(finding, event->when.last_ns, "%s", seen);
}
