/* Power Cycles, Unsafe Shutdowns and the rest of the SMART log. */
#include "harness/requirements/requirements.h"

const struct requirement smart_requirements[] = {
	{
		.name = "smart/counts-running-cut",
		.clause = "Base 2.1, Figure 206, UPL; Ignore Shutdown proposal, Figure 207",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "Losing main power at SHST 00b adds one to Unexpected Power Losses.",
		.rules = "smart.counts-unsafe",
		.cases = "smart/cut-while-running smart/auxiliary-power smart/cut-under-perst "
			 "smart/cut-before-enable smart/cut-after-reset smart/cut-while-starting "
			 "smart/cut-before-media",
		.faults = "smart.counts-unsafe smart.counts-unsafe/without-aux "
			  "smart.counts-unsafe/under-perst smart.counts-unsafe/while-enabling",
	},
	{
		.name = "smart/counts-cut-during-shutdown",
		.clause = "Base 2.1, Figure 206, UPL; Ignore Shutdown proposal, Figure 207",
		.revisions = "Base 2.1 and later, or 2.0c with the Ignore Shutdown proposal",
		.statement = "Losing main power at SHST 01b adds one to the count.",
		.since_nvme = 0x200,
		.rules = "smart.counts-unsafe",
		.cases = "smart/cut-during-*",
		.faults = "smart.counts-unsafe/during-shutdown",
	},
	{
		.name = "smart/spares-safe-cut",
		.clause = "Base 2.1, Figure 206, UPL; 3.6.1; Ignore Shutdown proposal, Figure "
			  "207",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "Losing main power at SHST 10b adds nothing, unless an ISH command "
			     "has the media awake.",
		.rules = "smart.spares-safe smart.abort-keeps-media-down",
		.cases = "smart/cut-after-shutdown* smart/cut-after-subsystem-shutdown "
			 "smart/subsystem-shutdown-* smart/cut-after-plain-command "
			 "smart/abort-keeps-media-down",
		.faults = "smart.spares-safe smart.spares-safe/abrupt "
			  "smart.spares-safe/subsystem-then-reset smart.abort-keeps-media-down",
	},
	{
		.name = "smart/power-scope",
		.clause = "Base 2.1, Figure 206, UPL; 3.6.1",
		.revisions = "Base 2.0 and later (2.0 wording unconfirmed)",
		.statement = "With a domain or subsystem power scope, a cut is safe only when all "
			     "controllers in that scope are shut down.",
		.since_nvme = 0x200,
		.rules = "smart.counts-unsafe",
		.cases = "smart/one-controller-running smart/other-controller-running",
		.faults = "smart.counts-unsafe/first-controller-only",
	},
	{
		.name = "smart/counts-woken-media",
		.clause = "Base 2.1, Figure 206, UPL; NVMe-MI 2.1, 8.5; Ignore Shutdown "
			  "proposal, Figure 207 and 8.X",
		.revisions = "Base 2.1 and later, or 2.0c with the Ignore Shutdown proposal",
		.statement = "Losing main power while an ISH command has the media out of shutdown "
			     "adds one, though SHST is 10b.",
		.rules = "smart.ish-wake",
		.cases = "ish/wakes-media pel/each-cause",
		.faults = "smart.ish-wake smart.ish-wake/uncounted",
	},
	{
		.name = "smart/only-on-power-loss",
		.clause = "Base 2.1, Figure 206, UPL; Ignore Shutdown proposal, Figure 207",
		.revisions = "Base 2.1 and later, or 2.0c with the Ignore Shutdown proposal",
		.statement = "Nothing but a loss of main power changes the count.",
		.rules = "smart.only-on-power-loss",
		.cases = "smart/no-power-loss smart/auxiliary-power pel/each-reset",
		.faults = "smart.only-on-power-loss smart.only-on-power-loss/subsystem-reset "
			  "smart.only-on-power-loss/aux",
	},
	{
		.name = "smart/power-cycles",
		.clause = "Base 2.1, Figure 206, PWRC",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "Power Cycles counts the drive's power cycles.",
		.rules = "smart.power-cycles",
		.cases = "power/clean-cycle smart/cut-while-running pel/each-reset",
		.faults = "smart.power-cycles smart.power-cycles/counts-perst",
	},
	{
		.name = "smart/retained",
		.clause = "Base 2.1, 5.1.12.1.3; Figure 205, ECNT",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "The SMART log's lifetime values, and the Error Count, survive power "
			     "cycles.",
		.rules = "smart.retained smart.counts-unsafe/count-fell",
		.cases = "smart/retained",
		.faults = "smart.retained smart.retained/unsafe-cut smart.retained/error-count",
	},
	{
		.name = "smart/same-out-of-band",
		.clause = "Base 2.1, Figure 206, PWRC and UPL; NVMe-MI 2.1, 6 and 8.1.1",
		.revisions = "Base 2.1; every older revision is taken to agree (unconfirmed)",
		.statement = "The two counts are the same whether the log is read in band or out.",
		.rules = "smart.same-out-of-band",
		.cases = "smart/out-of-band",
		.faults = "smart.same-out-of-band",
	},
	{ 0 },
};
