/* Emergency Power Fail. */
#include "harness/requirements/requirements.h"

const struct requirement epf_requirements[] = {
	{
		.name = "epf/asserts-pla",
		.clause = "Base 2.1, 8.2.5.3, step 1 (the Emergency Power Fail text); NVMe over "
			  "PCIe 1.2, 3.8.8",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "On entering Emergency Power Fail, a controller that has PLA asserts "
			     "it first.",
		.rules = "epf.pla-sequence/never-asserted",
		.cases = "epf/idle",
		.faults = "epf.pla-sequence/never-asserts",
	},
	{
		.name = "epf/stops-fetching",
		.clause = "Base 2.1, 8.2.5.3, step 2 (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "In Emergency Power Fail, the controller fetches no more commands "
			     "from any queue.",
		.rules = "epf.stops-fetching",
		.cases = "epf/commands-* epf/other-controller pls/commands-through-the-pulse",
		.faults = "epf.stops-fetching epf.stops-fetching/admin-queue "
			  "epf.stops-fetching/io-while-processing",
	},
	{
		.name = "epf/enabled-port-works",
		.clause = "Base 2.1, 8.2.5.3, step 3a (the Emergency Power Fail text); Figure "
			  "661",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "In the port-enabled variant, the port goes on working through both "
			     "EPF states.",
		.rules = "epf.port/other-variant",
		.cases = "epf/port",
		.faults = "epf.one-variant",
	},
	{
		.name = "epf/disabled-port-silent",
		.clause = "Base 2.1, 8.2.5.3, step 3a (the Emergency Power Fail text); "
			  "8.2.5.1.5, 8.2.5.1.6 and Figure 661; NVMe over PCIe 1.2, 3.8.8",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "In the port-disabled variant, all links of the domain go down, and "
			     "no reset or shutdown can be started through them.",
		.rules = "epf.port/other-variant epf.port/came-back",
		.cases = "epf/reset-afterwards epf/shutdown-afterwards",
		.faults = "epf.port",
	},
	{
		.name = "epf/disabled-until-power-cycle",
		.clause = "Base 2.1, 8.2.5.1.6; Figures 666 and 667",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "Only a power cycle ends the port-disabled states.",
		.rules = "epf.port/came-back epf.port/revived",
		.cases = "epf/port epf/perst-afterwards",
		.faults = "epf.port epf.port/revived epf.port/returns-at-release",
	},
	{
		.name = "epf/prepares-for-power-loss",
		.clause = "Base 2.1, 8.2.5.3, step 3b (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "In Emergency Power Fail, the controller prepares for the loss of "
			     "power, in a way that need not allow a quick restart.",
		.unobservable = "The text names no result of the preparation, not even a written "
				"cache. Its only visible consequence is epf/recovery-time.",
	},
	{
		.name = "epf/releases-pla",
		.clause = "Base 2.1, 8.2.5.3, steps 4 and 5 (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "The controller releases PLA when Emergency Power Fail is complete, "
			     "and not before.",
		.rules = "epf.pla-sequence/never-released epf.recovery-time",
		.cases = "epf/idle epf/cut-at-release",
		.faults = "epf.recovery-time/early-release",
	},
	{
		.name = "epf/discards-fetched",
		.clause = "Base 2.1, 8.2.5.3 (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "Entering Emergency Power Fail discards every command that was "
			     "already fetched.",
		.rules = "epf.discards-fetched",
		.cases = "epf/discards-admin epf/discards-io epf/one-controller-discards",
		.faults = "epf.discards-fetched epf.discards-fetched/aborts",
	},
	{
		.name = "epf/discards-oob",
		.clause = "Base 2.1, 8.2.5.3 (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "Entering Emergency Power Fail discards every command already "
			     "received out of band.",
		.rules = "epf.discards-oob",
		.cases = "epf/discards-oob epf/discards-wake epf/one-controller-discards-oob",
		.faults = "epf.discards-oob epf.discards-oob/ish-wake",
	},
	{
		.name = "epf/one-variant",
		.clause = "Base 2.1, 8.2.5.3 (the Emergency Power Fail text); Figure 661, note "
			  "1",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "A controller has the port-enabled or the port-disabled variant, "
			     "never both.",
		.rules = "epf.one-variant",
		.cases = "epf/port",
		.faults = "epf.one-variant",
	},
	{
		.name = "epf/same-variant-in-domain",
		.clause = "Base 2.1, 8.2.5.3 (the Emergency Power Fail text)",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "All controllers of a domain have the same variant.",
		.rules = "epf.one-variant",
		.cases = "epf/other-controller",
		.faults = "epf.one-variant/second-controller",
	},
	{
		.name = "epf/stays-complete",
		.clause = "Base 2.1, Figures 666 to 669",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "Releasing PLN does not end Emergency Power Fail or bring commands "
			     "back.",
		.rules = "epf.stays-complete",
		.cases = "epf/commands-after-entry epf/released-early",
		.faults = "epf.stays-complete",
	},
	{
		.name = "epf/processing-ends-on-reset",
		.clause = "Base 2.1, Figures 661 and 668",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "With the port enabled, a Controller Level Reset or a shutdown during "
			     "EPF Processing is carried out and ends the state.",
		.rules = "epf.aborted",
		.cases = "epf/reset-aborts epf/shutdown-aborts",
		.faults = "epf.aborted",
	},
	{
		.name = "epf/complete-ends-on-reset",
		.clause = "Base 2.1, Figure 669",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "With the port enabled, a Controller Level Reset or a shutdown in EPF "
			     "Complete is carried out and ends the state.",
		.rules = "epf.port/reset-ignored epf.port/shutdown-ignored",
		.cases = "epf/reset-afterwards epf/shutdown-afterwards",
		.faults = "epf.port/ignores-shutdown",
	},
	{
		.name = "epf/vault-time",
		.clause = "Base 2.1, Figure 313, EPFVT; 8.2.5",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "Unless something fails, Emergency Power Fail takes no longer than "
			     "the EPFVT of the current power state.",
		.rules = "epf.vault-time",
		.cases = "epf/vault-and-recovery pls/one-controller-vault",
		.faults = "epf.vault-time epf.vault-time/power-state-1",
	},
	{
		.name = "epf/recovery-time",
		.clause = "Base 2.1, 8.2.5.3 (the Emergency Power Fail text); Figure 313, EPFRT",
		.revisions = "Any drive that reports PLSEPF",
		.statement = "After a completed Emergency Power Fail and a loss of power, the "
			     "first start finishes its recovery within EPFRT.",
		.rules = "epf.recovery-time",
		.cases = "epf/vault-and-recovery epf/interrupted",
		.faults = "epf.recovery-time",
	},
	{ 0 },
};
