/* Data across a cut. */
#include "harness/requirements/requirements.h"

const struct requirement data_requirements[] = {
	{
		.name = "data/completed-write-read-back",
		.clause = "NVM Command Set 1.2, 2.1.4.3.2",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "With no volatile write cache, or with it off, a completed write "
			     "survives any loss of power.",
		.rules = "data.durable/lost",
		.cases = "data/cache-off",
		.faults = "data.durable data.durable/cache-off",
	},
	{
		.name = "data/fua",
		.clause = "NVM Command Set 1.2, 2.1.4.3.2; Figure 70, FUA",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "A completed write with FUA survives any loss of power.",
		.rules = "data.durable",
		.cases = "data/cut-after-fua data/fua-over-cached",
		.faults = "data.durable/fua data.durable/fua-over-cached",
	},
	{
		.name = "data/flush",
		.clause = "Base 2.1, 7.2; NVM Command Set 1.2, 2.1.4.3.2",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "A completed Flush makes durable every write to its namespace that "
			     "had completed before it was submitted.",
		.rules = "data.durable/lost data.durable/flush-on-other-controller",
		.cases = "data/cut-after-flush data/flush-on-other-queue "
			 "data/flush-on-other-controller data/cut-after-flush-all",
		.faults = "data.durable/flush data.durable/flush-own-queue data.durable/flush-all",
	},
	{
		.name = "data/after-shutdown",
		.clause = "NVM Command Set 1.2, 2.1.4.3.2; Base 2.1, 3.6.1 and 3.6.3",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "After a completed shutdown, normal or abrupt, every completed write "
			     "survives the loss of power.",
		.rules = "data.durable/lost",
		.cases = "data/cut-after-shutdown data/cut-after-disabled-shutdown "
			 "smart/cut-after-subsystem-shutdown cross/settings",
		.faults = "data.durable/abrupt-shutdown data.durable/disabled-shutdown "
			  "data.durable/subsystem-shutdown data.durable/late-writes "
			  "data.durable/deepest-state",
	},
	{
		.name = "data/across-reset",
		.clause = "Base 2.1, Figure 41, EN; NVM Command Set 1.2, 2.1.4.3.2",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "A reset with power on loses no completed write, cached or not.",
		.rules = "data.durable data.atomic",
		.cases = "data/across-reset data/reset-*",
		.faults = "data.durable/controller-reset data.durable/function-reset "
			  "data.durable/perst data.durable/subsystem-reset "
			  "data.durable/reset-during-shutdown data.durable/clean-after-reset",
	},
	{
		.name = "data/atomic-on-power-fail",
		.clause = "NVM Command Set 1.2, 2.1.4.3 and 2.1.4.4; Base 2.1, 8.2.5.1",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "An interrupted write within the power-fail atomic size reads back "
			     "wholly old or wholly new, in the Power Loss Signaling states too.",
		.rules = "data.atomic",
		.cases = "data/cut-under-load",
		.faults = "data.atomic data.atomic/neighbour",
	},
	{
		.name = "data/atomic-sizes",
		.clause = "NVM Command Set 1.2, 2.1.4, the atomicity parameters; Figure 117, "
			  "AWUPF",
		.revisions = "NVM Command Set 1.2; older revisions are taken to agree "
			     "(unconfirmed)",
		.statement = "The power-fail atomic size is no larger than the normal one, and a "
			     "namespace's own value is no smaller than the controller's.",
		.rules = "data.atomic-sizes",
		.cases = "data/atomic-sizes",
		.faults = "data.atomic-sizes data.atomic-sizes/controller",
	},
	{
		.name = "data/write-zeroes",
		.clause = "NVM Command Set 1.2, 3.3.8",
		.revisions =
			"NVM Command Set 1.2; older revisions are taken to agree (unconfirmed)",
		.statement = "After a completed Write Zeroes its blocks read as zeros until they "
			     "are written, and a loss of power treats it as any other write.",
		.rules = "data.write-zeroes",
		.cases = "data/write-zeroes",
		.faults = "data.write-zeroes data.write-zeroes/cut",
	},
	{
		.name = "data/deallocated-deterministic",
		.clause = "NVM Command Set 1.2, 3.3.3.2.1",
		.revisions =
			"NVM Command Set 1.2; older revisions are taken to agree (unconfirmed)",
		.statement = "A deallocated block keeps reading the same until it is written.",
		.rules = "data.deallocate/returned",
		.cases = "data/deallocate",
		.faults = "data.deallocate data.deallocate/flushed",
	},
	{
		.name = "data/deallocated-value",
		.clause = "NVM Command Set 1.2, 3.3.3.2.1; Figure 114, DLFEAT",
		.revisions =
			"NVM Command Set 1.2; older revisions are taken to agree (unconfirmed)",
		.statement = "A deallocated block reads as all 00h or all FFh, and as the one that "
			     "DLFEAT names if it names one.",
		.rules = "data.deallocate/value",
		.cases = "data/deallocate",
		.faults = "data.deallocate/value",
	},
	{ 0 },
};
