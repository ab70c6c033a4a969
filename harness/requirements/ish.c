/* Ignore Shutdown. */
#include "harness/requirements/requirements.h"

const struct requirement ish_requirements[] = {
	{
		.name = "ish/served-in-shutdown",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195, rows 01b and 10b; Ignore Shutdown "
			  "proposal, Figure YYY",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "A media command with ISH 1 that begins at SHST 01b or 10b is never "
			     "aborted with 05h or 24h.",
		.rules = "ish.not-aborted/wrong-status",
		.cases = "ish/after-shutdown ish/during-shutdown ish/each-way ish/disabled "
			 "ish/other-* ish/traffic-while-waking",
		.faults = "ish.not-aborted ish.not-aborted/slot-1 ish.not-aborted/abrupt "
			  "ish.not-aborted/during-shutdown ish.not-aborted/disabled "
			  "ish.not-aborted/other-controller ish.not-aborted/other-logs "
			  "ish.not-aborted/other-slot-busy",
	},
	{
		.name = "ish/every-media-command",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195; Base 2.1, Figure 84",
		.revisions =
			"NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 unconfirmed",
		.statement = "The table of SHST by ISH holds for each media command that the drive "
			     "serves out of band, on each controller.",
		.rules = "ish.not-aborted oob.abort-during-shutdown oob.abort-after-shutdown",
		.cases =
			"ish/table-commands ish/table-logs ish/table-event-log ish/table-self-test "
			"ish/table-sanitize ish/table-format ish/table-firmware-download "
			"firmware/ish-table",
		.faults =
			"ish.not-aborted/self-test-log ish.not-aborted/telemetry-log "
			"ish.not-aborted/controller-telemetry-log ish.not-aborted/event-log "
			"ish.not-aborted/get-lba-status ish.not-aborted/security-receive "
			"ish.not-aborted/self-test ish.not-aborted/sanitize ish.not-aborted/format "
			"ish.not-aborted/firmware-download ish.not-aborted/firmware-commit "
			"oob.abort-during-shutdown/one-command "
			"oob.abort-after-shutdown/one-command",
	},
	{
		.name = "ish/served-at-normal",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195, row 00b",
		.revisions = "NVMe-MI 2.1; 2.0 and older unconfirmed",
		.statement = "A media command with ISH 1 at SHST 00b is never aborted with 05h or "
			     "24h, even if the media is still shut down.",
		.rules = "oob.normal-operation",
		.cases = "ish/before-enable ish/after-reset ish/held-*",
		.faults = "oob.normal-operation/ish-after-reset "
			  "oob.normal-operation/ish-before-enable",
	},
	{
		.name = "ish/wakes-media",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195; Base 2.1, 3.6; Ignore Shutdown "
			  "proposal, Figure YYY",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "For a media command with ISH 1, the drive brings media that is shut "
			     "down back up and then carries the command out.",
		.rules = "ish.not-aborted",
		.cases =
			"ish/wakes-media ish/second-wake ish/request-fields ish/abort-while-waking",
		.faults = "ish.not-aborted/wrong-data ish.not-aborted/second-wake "
			  "ish.not-aborted/offset",
	},
	{
		.name = "ish/slow-wake-announced",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195, and 4.1.2.3; Ignore Shutdown proposal, "
			  "Figure YYY",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "If waking the media takes the command past 100 ms, the endpoint "
			     "sends More Processing Required.",
		.rules = "oob.response-time/late oob.response-time/missed-mprt",
		.cases = "ish/after-shutdown",
		.faults = "oob.response-time oob.response-time/misses-mprt",
	},
	{
		.name = "ish/keeps-shst",
		.clause = "NVMe-MI 2.1, Figure 136, ISH; Ignore Shutdown proposal, Figure 118",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "The ISH bit never changes CSTS.SHST.",
		.rules = "ish.keeps-shst",
		.cases = "ish/after-shutdown ish/during-shutdown",
		.faults = "ish.keeps-shst ish.keeps-shst/while-waking",
	},
	{
		.name = "ish/keeps-shutdown-time",
		.clause = "NVMe-MI 2.1, 8.5, Figure 195; Ignore Shutdown proposal, Figure YYY",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "An ISH command that begins at SHST 01b does not make the shutdown "
			     "take longer.",
		.rules = "ish.keeps-shutdown-time",
		.cases = "shutdown/* ish/keeps-shutdown-time ish/keeps-reported-time "
			 "ish/during-shutdown ish/each-way ish/wake-during-shutdown",
		.faults = "ish.keeps-shutdown-time ish.keeps-shutdown-time/abrupt "
			  "ish.keeps-shutdown-time/subsystem",
	},
	{
		.name = "ish/no-effect-without-media",
		.clause = "NVMe-MI 2.1, 8.5; Ignore Shutdown proposal, 8.X",
		.revisions = "NVMe-MI 2.1, or 1.2 with the Ignore Shutdown proposal; 2.0 "
			     "unconfirmed",
		.statement = "ISH makes no difference to a command that needs no media.",
		.rules = "ish.non-media",
		.cases = "ish/non-media ish/each-way ish/table-non-media",
		.faults = "ish.non-media ish.non-media/wakes-media ish.non-media/during-shutdown",
	},
	{ 0 },
};
