#include "harness/rules/ready/media_poll.h"

struct media_poll media_poll_of_completion(const struct inband *command, const struct event *event)
{
	struct media_poll poll = { 0 };
	struct namespace_status status;

	if (command->submit.queue != 0) {
		poll.by_read = true;
		poll.ready = command->status == NVME_SC_SUCCESS;
		if (command->submit.opcode == nvme_cmd_read &&
		    (poll.ready || command->status == NVME_SC_NS_NOT_READY))
			poll.command = command;
	} else if (command->submit.opcode == nvme_admin_identify &&
		   bits_of(command->submit.cdw10, 7, 0) == CNS_NAMESPACE_STATUS &&
		   command->status == NVME_SC_SUCCESS &&
		   namespace_status_decode(event->complete.data, &status)) {
		poll.command = command;
		poll.ready = status.ready;
		poll.impact = status.impact;
	}
	return poll;
}

const char *media_poll_complaint(const struct media_poll *poll)
{
	if (poll->by_read)
		return "a Read got status 82h (Namespace Not Ready)";
	return poll->ready ? "NSTAT.IOI read 11b (degraded)" : "NSTAT.NRDY read 0 (not ready)";
}
