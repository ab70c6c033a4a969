#include "harness/rules/unseen.h"

#define ISH "Ignore Shutdown"
#define EPF "Emergency Power Fail"

const struct unseen unseen_requirements[] = {
	{ ISH, "An ISH command takes the media out of shutdown before it is processed",
	  "No register or log shows the media's state. `ish.not-aborted` checks that the "
	  "command is served with the right data" },
	{ ISH, "An abort with 05h or 24h leaves the media shut down",
	  "Media that woke and went back before the cut leaves no trace. "
	  "`smart.abort-keeps-media-down` checks the count after a cut" },
	{ ISH, "A cut is counted exactly when woken media has not gone back to shutdown",
	  "Going back is the drive's choice, and is not reported. `smart.ish-wake` needs "
	  "`media_after_ish` or `media_returns_within` to tell 0 from 1" },
	{ ISH, "The out-of-band bit is set exactly when woken media made the cut unsafe",
	  "A cut that was unsafe anyway hides whether the media was awake too. `pel.oob-bit` "
	  "accepts either value there" },
	{ ISH, "The table's row is SHST at the moment the controller starts the command",
	  "The start lies anywhere between the request's last byte and the final response, so a "
	  "start at 00b cannot be shown. A status passes if any row in that span allows it" },
	{ ISH, "A shutdown with an ISH command takes no longer than it would have without",
	  "One shutdown cannot be run both ways. `ish.keeps-shutdown-time` compares a series" },
	{ ISH, "ISH has no effect on SHST",
	  "A change that is over within the gap between two reads is missed. The report gives "
	  "the gaps" },
	{ ISH, "ISH has no effect on a command that does not access media",
	  "Only its status, its data and the count after a cut can be compared. `ish.non-media` "
	  "does that" },
	{ ISH, "The table holds for every command that accesses media",
	  "Most of them alter the drive, as Format, Sanitize and the firmware commands do, and "
	  "are never sent. Log pages stand for them" },
	{ ISH, "A cut counts by SHST at the instant that main power is lost",
	  "That instant is known only within the relay's delay and the drive's hold-up time. "
	  "Any SHST value in that span is accepted" },
	{ ISH, "An event is logged for each hardware error that the drive supports",
	  "No field says which codes are supported. `pel.event-per-count` needs "
	  "`logs_unsafe_shutdowns` to miss one" },
	{ ISH, "Every hardware error event has revision 02h",
	  "Only an unsafe shutdown can be provoked. `pel.event-revision` also judges any other "
	  "that turns up" },
	{ EPF, "Step 1 sets PLA to the Asserted value of the port variant",
	  "PLA# is one wire for all Asserted values. `epf.port` sees the variant on the link" },
	{ EPF, "Step 2, the end of fetching, comes after step 1",
	  "No time is set between them, and a fetch shows only in a later completion. "
	  "`epf.stops-fetching` is strict from the Complete state on" },
	{ EPF, "Step 2 holds with the port disabled too",
	  "No doorbell write or completion crosses a dead link, so silence is all that there is "
	  "to see" },
	{ EPF, "Step 3a leaves a disabled port's traffic unprocessed",
	  "Only the PCIe link is watched, by reads of CSTS. The text does not say whether the "
	  "SMBus is such a port" },
	{ EPF, "Step 3 prepares for power loss",
	  "The text promises nothing in particular, not even that the cache is written. "
	  "`data.durable` and `epf.recovery-time` check what follows" },
	{ EPF, "Step 4, the Complete state, comes before step 5, the release of PLA",
	  "No register shows the state. `epf.recovery-time` is checked after a cut right at the "
	  "release" },
	{ EPF, "Every command fetched before entry is discarded",
	  "A fetch shows only in the SQ head of a later completion, and a discard only as "
	  "silence. `epf.discards-fetched` judges the commands shown to be fetched" },
	{ EPF, "Every command received out of band before entry is discarded",
	  "A response that began earlier, or that the bus held back, looks like one that came "
	  "later. `epf.discards-oob` judges Admin commands, on a free bus" },
	{ EPF, "Each controller of the domain sets and clears its own PLA",
	  "They share one PLA#, which is asserted while any of them asserts it" },
	{ EPF, "A controller implements only one of the two port variants",
	  "A variant that is never used cannot be found. `epf.one-variant` compares every EPF "
	  "of a run" },
	{ EPF, "All controllers of the domain have the same variant",
	  "Only the PCI functions that the slot lists are seen, and they are taken to be one "
	  "domain" },
	{ EPF, "Recovery is complete within EPFRT",
	  "Recovery that neither delays the namespace nor shows in IOI is invisible, and so is "
	  "when it began. `epf.recovery-time` counts from CC.EN, the latest start" },
	{ EPF, "All of the above that PLA# shows, on a drive or a bench without PLA#",
	  "Entry and completion are assumed from PLN#, the vault time and the bench's slack, "
	  "and the report says so" },
	{ 0 },
};
