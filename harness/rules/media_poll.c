#include "harness/rules/media_poll.h"

#define CNS_NAMESPACE_STATUS 0x08
#define NSTAT_AT 14

struct media_poll media_poll_of(const struct world *world, const struct event *event)
{
	const struct inband *command = world->news.command;
	struct media_poll poll = { 0 };
	struct bytes data;

	if (event->kind != EVENT_COMPLETE || !command)
		return poll;
	data = event->complete.data;
	if (command->submit.queue != 0) {
		poll.by_read = true;
		poll.ready = command->status == NVME_SC_SUCCESS;
		if (command->submit.opcode == nvme_cmd_read &&
		    (poll.ready || command->status == NVME_SC_NS_NOT_READY))
			poll.command = command;
	} else if (command->submit.opcode == nvme_admin_identify &&
		   bits_of(command->submit.cdw10, 7, 0) == CNS_NAMESPACE_STATUS &&
		   command->status == NVME_SC_SUCCESS && data.length > NSTAT_AT) {
		poll.command = command;
		poll.ready = bits_of(data.data[NSTAT_AT], 0, 0);
		poll.impact = (enum io_impact)bits_of(data.data[NSTAT_AT], 2, 1);
	}
	return poll;
}

const char *media_poll_complaint(const struct media_poll *poll)
{
	if (poll->by_read)
		return "a Read got status 82h (Namespace Not Ready)";
	return poll->ready ? "NSTAT.IOI read 11b (degraded)" : "NSTAT.NRDY read 0 (not ready)";
}

bool last_cut_was_clean(const struct world *world)
{
	const struct reading *reading = &world->cuts.readings[0];

	return reading->cut_count == 1 && reading->cuts[0].kind == CUT_AFTER_SHUTDOWN &&
	       !reading->cuts[0].most;
}

bool event_enables(const struct world *world, const struct event *event)
{
	const struct registers *registers = &world->functions[event->controller].registers;

	return event->kind == EVENT_REGISTER && event->reg.offset == NVME_REG_CC &&
	       (event->reg.value & (CC_EN | CC_SHN)) == CC_EN &&
	       registers->enabled_at.last_ns == event->when.last_ns;
}

bool event_stops_a_controller(const struct world *world, const struct event *event)
{
	if (event->kind == EVENT_REGISTER)
		return !event_enables(world, event);
	if (event->kind == EVENT_OOB_REQUEST && request_is(&event->oob_request, OOB_MI, MI_SHUTDOWN))
		return true;
	return world->news.reset_began[event->controller];
}
