/* Forced Quiescence. */
#include "harness/requirements/requirements.h"

const struct requirement fq_requirements[] = {
	{
		.name = "fq/asserts-pla",
		.clause = "Base 2.1, 8.2.5.2, step 1; NVMe over PCIe 1.2, 3.8.8",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "On entering Forced Quiescence, a controller that has PLA asserts it "
			     "first.",
		.rules = "fq.pla-sequence/never-asserted",
		.cases = "fq/idle",
		.faults = "fq.pla-sequence/never-asserts",
	},
	{
		.name = "fq/stops-fetching",
		.clause = "Base 2.1, 8.2.5.2, step 2",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "In Forced Quiescence, the controller fetches no more commands from "
			     "any queue.",
		.rules = "fq.stops-fetching",
		.cases = "fq/commands-* fq/other-controller pls/commands-through-the-pulse",
		.faults = "fq.stops-fetching fq.stops-fetching/while-processing",
	},
	{
		.name = "fq/completes-fetched",
		.clause = "Base 2.1, 8.2.5.2, step 3b",
		.advisory = true,
		.revisions = "Any drive that reports PLSFQ",
		.statement = "Commands fetched before Forced Quiescence are advised to be "
			     "completed, with success or an abort.",
		.rules = "fq.completes-fetched",
		.cases = "fq/completes-*",
		.faults = "fq.completes-fetched fq.completes-fetched/after-release",
	},
	{
		.name = "fq/prepares-for-power-loss",
		.clause = "Base 2.1, 8.2.5.2, step 3c",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "In Forced Quiescence, the controller prepares for the loss of power.",
		.unobservable = "The text names no result of the preparation, not even a written "
				"cache, so nothing outside can tell whether it was done.",
	},
	{
		.name = "fq/releases-pla",
		.clause = "Base 2.1, 8.2.5.2, steps 4 and 5",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "The controller releases PLA when Forced Quiescence is complete, and "
			     "not before.",
		.rules = "fq.pla-sequence/never-released",
		.cases = "fq/idle fq/released-early",
		.faults = "fq.pla-sequence/never-releases",
	},
	{
		.name = "fq/vault-time",
		.clause = "Base 2.1, Figure 313, FQVT; 8.2.5",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "Forced Quiescence takes no longer than the FQVT of the current power "
			     "state.",
		.rules = "fq.vault-time",
		.cases = "fq/vault-time fq/under-load pls/one-controller-vault",
		.faults = "fq.vault-time",
	},
	{
		.name = "fq/suspends-background",
		.clause = "Base 2.1, 8.2.5.2",
		.advisory = true,
		.revisions = "Any drive that reports PLSFQ",
		.statement = "A self-test, a sanitize or other background work is advised to pause "
			     "until PLN is released and commands resume.",
		.unobservable =
			"No log can be read during Forced Quiescence, and the progress shown after "
			"it includes work from before and after, at a rate that no field gives.",
	},
	{
		.name = "fq/aborts-mode-change",
		.clause = "Base 2.1, 8.2.5.2 and 5.1.25.1.19",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "A Set Features for 1Bh that was already fetched is aborted with 05h "
			     "if it is processed in FQ Processing.",
		.rules = "fq.aborts-mode-change",
		.cases = "fq/mode-change",
		.faults = "fq.aborts-mode-change",
	},
	{
		.name = "fq/reset-aborts",
		.clause = "Base 2.1, 8.2.5.2; Figure 664",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "A Controller Level Reset during Forced Quiescence aborts it.",
		.rules = "fq.aborted/pla-after-reset",
		.cases = "fq/reset-aborts",
		.faults = "fq.aborted",
	},
	{
		.name = "fq/shutdown-aborts",
		.clause = "Base 2.1, 8.2.5.2; Figures 661 and 664",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "A shutdown during Forced Quiescence aborts it, and the shutdown goes "
			     "ahead.",
		.rules = "fq.aborted/pla-after-shutdown fq.aborted/pla-in-shutdown",
		.cases = "fq/shutdown-aborts",
		.faults = "fq.aborted/shutdown",
	},
	{
		.name = "fq/complete-ends-on-reset",
		.clause = "Base 2.1, Figure 665",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "In FQ Complete, a Controller Level Reset or a shutdown is carried "
			     "out and ends the state.",
		.rules = "fq.resumes/reset-ignored fq.resumes/shutdown-ignored",
		.cases = "fq/shutdown-afterwards fq/reset-while-held",
		.faults = "fq.resumes/ignores-shutdown",
	},
	{
		.name = "fq/keeps-link",
		.clause = "Base 2.1, 8.2.5.2; Figure 661",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "Forced Quiescence does not cut the host off from the controller.",
		.rules = "fq.resumes/link-dropped",
		.cases = "fq/commands-after-entry",
		.faults = "fq.resumes/drops-link",
	},
	{
		.name = "fq/resumes",
		.clause = "Base 2.1, 8.2.5.2; Figure 665",
		.revisions = "Any drive that reports PLSFQ",
		.statement = "When PLN is released with no cut, reset or shutdown, the controller "
			     "fetches and processes commands again.",
		.rules = "fq.resumes/not-resumed",
		.cases = "fq/commands-* fq/released-early fq/under-load",
		.faults = "fq.resumes fq.resumes/early-release",
	},
	{
		.name = "fq/endpoint-resumes",
		.clause = "NVMe-MI 2.1, 8.1.2",
		.revisions = "NVMe-MI 2.1 with Power Loss Signaling; 2.0 unconfirmed",
		.statement = "Once the release of PLN has taken all controllers out of FQ "
			     "Complete, the endpoint serves requests again.",
		.rules = "oob.response-time",
		.cases = "fq/endpoint-resumes",
		.faults = "oob.response-time/after-fq",
	},
	{
		.name = "fq/fru-resumes",
		.clause = "NVMe-MI 2.1, 8.1.2",
		.revisions = "NVMe-MI 2.1 with Power Loss Signaling; 2.0 unconfirmed",
		.statement = "Once the release of PLN has taken all controllers out of FQ "
			     "Complete, the FRU device and any 2-Wire Mux work again.",
		.rules = "oob.fru-available",
		.cases = "fq/fru-resumes",
		.faults = "oob.fru-available/after-fq",
	},
	{ 0 },
};
