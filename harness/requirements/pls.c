/* Power Loss Signaling in either mode. */
#include "harness/requirements/requirements.h"

const struct requirement pls_requirements[] = {
	{
		.name = "pls/same-modes",
		.clause = "Base 2.1, 8.2.5; Figure 312, PLSI",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "All controllers of a domain support the same Power Loss Signaling "
			     "modes.",
		.rules = "pls.identify/modes-differ",
		.cases = "pls/other-controller",
		.faults = "pls.identify/modes-differ",
	},
	{
		.name = "pls/has-a-mode",
		.clause = "Base 2.1, 8.2.5",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A controller with Power Loss Signaling supports Forced Quiescence, "
			     "Emergency Power Fail, or both.",
		.rules = "pls.identify/no-mode",
		.cases = "pls/identify",
		.faults = "pls.identify/no-mode",
	},
	{
		.name = "pls/times-reported",
		.clause = "Base 2.1, 8.2.5; Figure 313",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "For each mode that it supports, a controller reports that mode's "
			     "times in at least one power state: FQVT, or EPFVT and EPFRT.",
		.rules = "pls.identify/mode-without-time",
		.cases = "pls/identify",
		.faults = "pls.identify/no-time",
	},
	{
		.name = "pls/times-zero-if-unsupported",
		.clause = "Base 2.1, Figure 313",
		.revisions = "Base 2.1 and later; older revisions unconfirmed",
		.statement = "The times of an unsupported mode are 0, and so is the scale of any "
			     "time that is 0.",
		.rules = "pls.identify/time-without-mode",
		.cases = "pls/identify",
		.faults = "pls.identify/stray-time",
	},
	{
		.name = "pls/times-in-range",
		.clause = "Base 2.1, Figures 313 and 314",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A reported time is from 1 to 99, with a scale from 0h to Ch.",
		.rules = "pls.identify/reserved-time",
		.cases = "pls/identify",
		.faults = "pls.identify",
	},
	{
		.name = "pls/reports-io-impact",
		.clause = "Base 2.1, 8.2.5; Figure 319, IOI",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A controller with Power Loss Signaling says whether a namespace's "
			     "I/O is degraded.",
		.rules = "pls.identify/no-ioi",
		.cases = "pls/identify",
		.faults = "pls.identify/no-ioi",
	},
	{
		.name = "pls/feature-supported",
		.clause = "Base 2.1, 8.2.5 and 5.1.25.1.19",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "The host can select any supported mode, or none, through feature "
			     "1Bh, and read the choice back.",
		.rules = "pls.config/refused pls.config/not-changeable pls.config/unreadable "
			 "pls.config/reads-wrong",
		.cases = "pls/config",
		.faults = "pls.config/fq-reads-as-epf",
	},
	{
		.name = "pls/unsupported-mode-refused",
		.clause = "Base 2.1, 5.1.25.1.19 and 1.4.1; the generic status Invalid Field in "
			  "Command",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A mode that PLSI does not report, or the reserved mode, is refused "
			     "with Invalid Field in Command.",
		.rules = "pls.config/took-unsupported pls.config/wrong-status",
		.cases = "pls/config",
		.faults = "pls.config pls.config/wrong-status",
	},
	{
		.name = "pls/mode-is-shared",
		.clause = "Base 2.1, 8.2.5; Figure 385",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "One mode at most is active, and it is the same on every controller "
			     "of the domain.",
		.rules = "pls.config/not-shared",
		.cases = "pls/other-controller",
		.faults = "pls.config/not-shared",
	},
	{
		.name = "pls/mode-persists",
		.clause = "Base 2.1, 8.2.5 and 4.4; Figure 385, note 2",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "If feature 1Bh is not saveable, the selected mode survives power "
			     "cycles and resets.",
		.rules = "pls.config/not-persistent",
		.cases = "pls/mode-persists pls/mode-survives-reset",
		.faults = "pls.config/lost-with-power pls.config/lost-at-reset",
	},
	{
		.name = "pls/saved-mode-restored",
		.clause = "Base 2.1, 4.4, Figures 124 and 125",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "If feature 1Bh is saveable, a power cycle brings back the saved "
			     "mode, or the default if none was saved.",
		.rules = "pls.config/not-restored",
		.cases = "pls/mode-persists pls/saved-mode",
		.faults = "pls.config/not-restored pls.config/save-lost",
	},
	{
		.name = "pls/ignored-when-off",
		.clause = "Base 2.1, 8.2.5; Figure 663",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "With no mode selected, PLN# starts nothing.",
		.rules = "pls.ignored",
		.cases = "pls/mode-off",
		.faults = "pls.ignored",
	},
	{
		.name = "pls/ignored-in-reset",
		.clause = "Base 2.1, 8.2.5; Figures 662 and 663",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A controller ignores changes of PLN while it is being reset.",
		.rules = "pls.ignored",
		.cases = "pls/during-reset pls/during-controller-reset",
		.faults = "pls.ignored/in-reset pls.ignored/in-controller-reset",
	},
	{
		.name = "pls/ignored-in-shutdown",
		.clause = "Base 2.1, 8.2.5; Figures 662 and 663",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A controller ignores changes of PLN while SHST is not 00b.",
		.rules = "pls.ignored",
		.cases = "pls/during-shutdown pls/after-shutdown pls/in-subsystem-shutdown",
		.faults = "pls.ignored/after-shutdown",
	},
	{
		.name = "pls/responds-when-ready",
		.clause = "Base 2.1, 8.2.5; Figures 662 and 663; NVMe over PCIe 1.2, 3.8.8",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "With a mode on and SHST 00b, asserting PLN# starts that mode's "
			     "processing in every controller of the domain.",
		.rules = "epf.pla-sequence/never-asserted fq.pla-sequence/never-asserted "
			 "epf.stops-fetching fq.stops-fetching",
		.cases = "pls/responds",
		.faults = "fq.stops-fetching/ignores-pln",
	},
	{
		.name = "pls/reset-releases-pla",
		.clause = "Base 2.1, Figure 659, note 1; Figures 661, 664 and 668",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "After a Controller Level Reset, the controller no longer asserts "
			     "PLA.",
		.rules = "fq.aborted/pla-after-reset epf.aborted/pla-after-reset",
		.cases = "fq/reset-aborts epf/reset-aborts",
		.faults = "fq.aborted epf.aborted",
	},
	{
		.name = "pls/pla-only-while-processing",
		.clause = "Base 2.1, Figure 661; NVMe over PCIe 1.2, 3.8.8",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "PLA# is asserted only while some controller is in a Processing "
			     "state.",
		.rules = "pls.ignored/pla-unprompted epf.pla-sequence/asserted-twice "
			 "fq.pla-sequence/asserted-twice",
		.cases = "pls/after-shutdown epf/idle fq/idle",
		.faults = "pls.ignored/unprompted epf.pla-sequence fq.pla-sequence",
	},
	{
		.name = "pls/pla-waits-for-all",
		.clause = "NVMe over PCIe 1.2, 3.8.8",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "With several controllers, PLA# is not released until each has "
			     "asserted and released its own PLA.",
		.rules = "epf.pla-sequence/asserted-twice fq.pla-sequence/asserted-twice",
		.cases = "epf/other-controller fq/other-controller",
		.faults = "fq.pla-sequence/gap",
	},
	{
		.name = "pls/power-cycle-restarts",
		.clause = "Base 2.1, 8.2.5.1; Figure 667",
		.revisions = "Any drive whose PLSI is not 0 (Base 2.1; the earlier proposal "
			     "unconfirmed)",
		.statement = "A power cycle ends every Power Loss Signaling state.",
		.rules = "power.comes-back shutdown.restart",
		.cases = "epf/cut-sweep fq/cut-sweep epf/vault-and-recovery",
		.faults = "power.comes-back/after-epf",
	},
	{
		.name = "pls/endpoint-aborts",
		.clause = "NVMe-MI 2.1, 8.1.2; Base 2.1, 8.2.5.2, step 3a",
		.advisory = true,
		.revisions = "NVMe-MI 2.1 with Power Loss Signaling; 2.0 unconfirmed",
		.statement = "While any controller is in an FQ or EPF state, all command slots are "
			     "advised to abort their work without a word.",
		.since_mi = 2 << 8 | 1,
		.rules = "pls.endpoint-quiet/answered",
		.cases = "fq/oob-in-progress",
		.faults = "pls.endpoint-quiet",
	},
	{
		.name = "pls/endpoint-drops-primitives",
		.clause = "NVMe-MI 2.1, 8.1.2",
		.advisory = true,
		.revisions = "NVMe-MI 2.1 with Power Loss Signaling; 2.0 unconfirmed",
		.statement = "While any controller is in an FQ or EPF state, the endpoint is "
			     "advised to drop control primitives.",
		.since_mi = 2 << 8 | 1,
		.rules = "pls.endpoint-quiet/primitive-answered",
		.cases = "pls/primitives",
		.faults = "pls.endpoint-quiet/primitives",
	},
	{ 0 },
};
