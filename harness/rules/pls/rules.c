#include "harness/rules/pls/rules.h"

#include "harness/rules/needs.h"

#define EPF_CLAUSE "NVMe Base 2.1, 8.2.5.3"
#define FQ_CLAUSE "NVMe Base 2.1, 8.2.5.2"

#define PLA_FAILS                                                                        \
	"PLA# asserts twice for one edge of PLN#, is not released although power stays " \
	"on, or does not assert on a drive that is declared or was seen to have it."
#define PLA_ACCEPTS                                                                           \
	"A drive with no PLA#; a release by a reset or a shutdown; any level without power; " \
	"edges closer together than the bench's `line` slack. In EPF, no release after a "    \
	"reported hardware failure is a warning."
#define PLA_STRICTER "`pla: true` makes a PLA# that never asserts a failure."
#define VAULT_ACCEPTS \
	"Any time if one of those states reports none; controllers that take their turns."
#define LATE_FETCH_FAILS                                                                           \
	" So is one that was submitted in the second half of the PLA# pulse, and more than 10 ms " \
	"into it."
#define LATE_FETCH_ACCEPTS                                                                        \
	"A command submitted earlier in the pulse, since step 2 has no deadline; from 2 ms into " \
	"it, that is a warning."
#define ABORTED_FAILS                                                                     \
	"Every controller has been reset, or has reached SHST 10b, since PLA# asserted, " \
	"and PLA# is still asserted 1 ms later."
#define ABORTED_ACCEPTS                                                                      \
	"PLA# that lasts while any controller is left alone; PLN# held into a reset, which " \
	"may count as a new edge. PLA# that lasts 20 ms into SHST 01b is a warning."
#define WATCHED " for 50 ms (Identify, Get Features, Read) or 400 ms (any other)"

static const char *needs_pln(const struct subject *subject)
{
	if (!subject_has_pls(subject))
		return "the drive has no Power Loss Signaling";
	return subject->bench.has_pln ? NULL : "the bench has no `pln` line";
}

static const char *needs_epf(const struct subject *subject)
{
	return subject->identities[0].identify.has_epf ? needs_pln(subject)
						       : "the drive has no Emergency Power Fail";
}

static const char *needs_fq(const struct subject *subject)
{
	return subject->identities[0].identify.has_fq ? needs_pln(subject)
						      : "the drive has no Forced Quiescence";
}

static const char *needs_pla(const struct subject *subject)
{
	if (subject->bench.declares.pla == DECLARED_NO)
		return "the drive is declared to have no PLA#";
	return subject->bench.has_pla ? NULL : "the bench has no `pla` line";
}

static const char *first_of(const char *reason, const char *next)
{
	return reason ? reason : next;
}

static const char *needs_epf_and_pla(const struct subject *subject)
{
	return first_of(needs_epf(subject), needs_pla(subject));
}

static const char *needs_fq_and_pla(const struct subject *subject)
{
	return first_of(needs_fq(subject), needs_pla(subject));
}

static const char *needs_epf_and_endpoint(const struct subject *subject)
{
	return first_of(needs_epf(subject), needs_endpoint(subject));
}

static const char *needs_epf_and_power(const struct subject *subject)
{
	return first_of(needs_epf(subject), needs_power(subject));
}

static const char *needs_pln_and_mi_2_1(const struct subject *subject)
{
	if (first_of(needs_pln(subject), needs_endpoint(subject)))
		return first_of(needs_pln(subject), needs_endpoint(subject));
	return subject->identities[0].mi_version >= MI_VERSION(2, 1)
		       ? NULL
		       : "the endpoint reports a revision before NVMe-MI 2.1";
}

const struct rule pls_rule_table[PLS_RULE_COUNT] = {
	[PLS_IGNORED] = {
		.info = {
			.name = "pls.ignored",
			.clause = "NVMe Base 2.1, 8.2.5.1",
			.fails_when = "PLN# makes PLA# assert, the link drop or commands stall, although the mode is off, the drive is held in reset or SHST is not 00b; or PLA# asserts with no PLN#.",
			.accepts = "Either choice at RDY 0 with a mode on and SHST 00b; PLN# that is held past the end of a reset; an edge that races CC.SHN.",
			.stricter_with = "",
		},
		.needs = "PLN# held for the bench's `pls_entry` slack with the mode off, under PERST# or at SHST 01b or 10b",
		.why_not = needs_pln,
	},
	[PLS_ENDPOINT_QUIET] = {
		.info = {
			.name = "pls.endpoint-quiet",
			.advisory = true,
			.clause = "NVMe-MI 2.1, 8.1.2",
			.fails_when = "In an EPF or FQ state, the endpoint answers a control primitive, or a command that it had received before PLN#.",
			.accepts = "The rest of a response that had begun; a silent FRU device; any answer to a command that is sent after PLN#, of which the clause says nothing plain.",
			.stricter_with = "",
		},
		.needs = "a control primitive in an EPF or FQ state, or an out-of-band command that is still running when FQ begins",
		.why_not = needs_pln_and_mi_2_1,
	},
	[EPF_PLA_SEQUENCE] = {
		.info = {
			.name = "epf.pla-sequence",
			.clause = EPF_CLAUSE ", steps 1 and 5",
			.fails_when = PLA_FAILS,
			.accepts = PLA_ACCEPTS,
			.stricter_with = PLA_STRICTER,
		},
		.needs = "an Emergency Power Fail that is left to finish",
		.why_not = needs_epf_and_pla,
		.why_nothing_to_judge = pls_why_no_pla_to_judge,
	},
	[EPF_STOPS_FETCHING] = {
		.info = {
			.name = "epf.stops-fetching",
			.clause = EPF_CLAUSE ", step 2",
			.fails_when = "A command that was submitted in the EPF Complete state is processed, on the Admin queue or any other." LATE_FETCH_FAILS,
			.accepts = LATE_FETCH_ACCEPTS,
			.stricter_with = "",
		},
		.needs = "a command that is submitted in the EPF Complete state and watched" WATCHED,
		.why_not = needs_epf,
	},
	[EPF_DISCARDS_FETCHED] = {
		.info = {
			.name = "epf.discards-fetched",
			.clause = EPF_CLAUSE ", on entry to a Processing state",
			.fails_when = "A command that an SQ head showed to be fetched before PLN# completes after entry, or any command completes in the EPF Complete state. An abort counts as a completion.",
			.accepts = "A completion that may have been posted before entry, 50 us earlier than it was seen.",
			.stricter_with = "",
		},
		.needs = "a command that a later completion shows to be fetched, that is still running when PLN# asserts, and that is watched in the Complete state" WATCHED,
		.why_not = needs_epf,
	},
	[EPF_DISCARDS_OOB] = {
		.info = {
			.name = "epf.discards-oob",
			.clause = EPF_CLAUSE ", on entry to a Processing state",
			.fails_when = "An out-of-band Admin command was wholly received before PLN#, and its final response starts after entry on a free bus.",
			.accepts = "The rest of a response that had begun; one that the bus or Pause held back; a request that ended after PLN#; an answer to any other message than an Admin command, since the endpoint and not the controller gives it.",
			.stricter_with = "",
		},
		.needs = "an out-of-band Admin command that is still running when PLN# asserts",
		.why_not = needs_epf_and_endpoint,
	},
	[EPF_PORT] = {
		.info = {
			.name = "epf.port",
			.clause = EPF_CLAUSE ", step 3a; NVMe over PCIe 1.2, 3.8.8",
			.fails_when = "The port is not of the declared variant, a disabled port comes back unprompted, or an enabled one ignores CC.SHN or takes longer than CAP.TO over a Controller Reset.",
			.accepts = "Either variant; whatever the SMBus does. A disabled port that returns after PERST# or an NVMe-MI Reset is a warning.",
			.stricter_with = "`epf_port` makes the other variant a failure.",
		},
		.needs = "a port that EPF disables and that is watched for 50 ms, a declared `epf_port`, or a reset or shutdown after entry",
		.why_not = needs_epf,
	},
	[EPF_ABORTED] = {
		.info = {
			.name = "epf.aborted",
			.clause = "NVMe Base 2.1, 8.2.5.1.7; Figures 659, 661 and 668",
			.fails_when = ABORTED_FAILS,
			.accepts = ABORTED_ACCEPTS,
			.stricter_with = "",
		},
		.needs = "a reset or a shutdown of every controller while PLA# is asserted",
		.why_not = needs_epf_and_pla,
		.why_nothing_to_judge = pls_why_no_abort_to_judge,
	},
	[EPF_ONE_VARIANT] = {
		.info = {
			.name = "epf.one-variant",
			.clause = EPF_CLAUSE,
			.fails_when = "The port stays enabled in one Emergency Power Fail and is disabled in another, or on another controller.",
			.accepts = "Either variant, if it is always the same.",
			.stricter_with = "",
		},
		.needs = "two Emergency Power Fails that are left to finish, or one with several controllers",
		.why_not = needs_epf,
	},
	[EPF_STAYS_COMPLETE] = {
		.info = {
			.name = "epf.stays-complete",
			.clause = "NVMe Base 2.1, 8.2.5.1, the EPF Complete states",
			.fails_when = "Commands are processed again once PLN# is released.",
			.accepts = "Processing after a reset, a shutdown or a power cycle.",
			.stricter_with = "",
		},
		.needs = "a command that is submitted in the EPF Complete state and watched, with PLN# released," WATCHED,
		.why_not = needs_epf,
	},
	[EPF_VAULT_TIME] = {
		.info = {
			.name = "epf.vault-time",
			.clause = EPF_CLAUSE "; Figure 313, EPFVT",
			.fails_when = "PLA# stays asserted beyond the largest EPFVT of the power states that the drive may have been in.",
			.accepts = VAULT_ACCEPTS " An overrun with a reported hardware failure is a warning.",
			.stricter_with = "",
		},
		.needs = "an Emergency Power Fail that is left to finish, in a power state that reports EPFVT",
		.why_not = needs_epf_and_pla,
		.why_nothing_to_judge = pls_why_no_pla_to_judge,
	},
	[EPF_RECOVERY_TIME] = {
		.info = {
			.name = "epf.recovery-time",
			.clause = EPF_CLAUSE "; Figure 313, EPFRT",
			.fails_when = "After a complete EPF and a power cycle, the namespace is not ready at EPFRT after CC.EN; or an idle drive then still reports degraded I/O, which it does not after a clean cycle.",
			.accepts = "Recovery that outlasts RDY; an EPFRT of 0; the largest EPFRT if the power state is uncertain; any time if power may have gone before EPF was complete.",
			.stricter_with = "",
		},
		.needs = "a complete EPF, a cut and an undisturbed first initialization",
		.why_not = needs_epf_and_power,
	},
	[FQ_PLA_SEQUENCE] = {
		.info = {
			.name = "fq.pla-sequence",
			.clause = FQ_CLAUSE ", steps 1 and 5",
			.fails_when = PLA_FAILS,
			.accepts = PLA_ACCEPTS,
			.stricter_with = PLA_STRICTER,
		},
		.needs = "a Forced Quiescence that is left to finish",
		.why_not = needs_fq_and_pla,
		.why_nothing_to_judge = pls_why_no_pla_to_judge,
	},
	[FQ_STOPS_FETCHING] = {
		.info = {
			.name = "fq.stops-fetching",
			.clause = FQ_CLAUSE ", step 2",
			.fails_when = "A command that was submitted in the FQ Complete state is processed while PLN# is still asserted." LATE_FETCH_FAILS,
			.accepts = "Fetching once PLN# is released. " LATE_FETCH_ACCEPTS,
			.stricter_with = "",
		},
		.needs = "a command that is submitted in the FQ Complete state and watched" WATCHED,
		.why_not = needs_fq,
	},
	[FQ_VAULT_TIME] = {
		.info = {
			.name = "fq.vault-time",
			.clause = FQ_CLAUSE "; Figure 313, FQVT",
			.fails_when = "PLA# stays asserted beyond the largest FQVT of the power states that the drive may have been in.",
			.accepts = VAULT_ACCEPTS,
			.stricter_with = "",
		},
		.needs = "a Forced Quiescence that is left to finish, in a power state that reports FQVT",
		.why_not = needs_fq_and_pla,
		.why_nothing_to_judge = pls_why_no_pla_to_judge,
	},
	[FQ_COMPLETES_FETCHED] = {
		.info = {
			.name = "fq.completes-fetched",
			.advisory = true,
			.clause = FQ_CLAUSE ", step 3",
			.fails_when = "A command that an SQ head showed to be fetched gets no completion, or gets it only after PLA# is released.",
			.accepts = "Success or an abort; Asynchronous Event Requests that stay outstanding.",
			.stricter_with = "",
		},
		.needs = "a command that is fetched, and still running, when FQ begins",
		.why_not = needs_fq,
	},
	[FQ_RESUMES] = {
		.info = {
			.name = "fq.resumes",
			.clause = FQ_CLAUSE,
			.fails_when = "The link drops; a Controller Reset or CC.SHN is ignored; or PLN# is released with no cut, reset or shutdown, and a queue is still not served 5 s later.",
			.accepts = "No fetching until FQ is complete, however early PLN# is released.",
			.stricter_with = "",
		},
		.needs = "a command that is submitted after FQ is complete and left to finish with PLN# released",
		.why_not = needs_fq,
	},
	[FQ_ABORTED] = {
		.info = {
			.name = "fq.aborted",
			.clause = FQ_CLAUSE "; Figures 659, 661 and 664",
			.fails_when = ABORTED_FAILS,
			.accepts = ABORTED_ACCEPTS,
			.stricter_with = "",
		},
		.needs = "a reset or a shutdown of every controller while PLA# is asserted",
		.why_not = needs_fq_and_pla,
		.why_nothing_to_judge = pls_why_no_pla_to_judge,
	},
	[FQ_ABORTS_MODE_CHANGE] = {
		.info = {
			.name = "fq.aborts-mode-change",
			.clause = FQ_CLAUSE " and 5.1.25.1.19",
			.fails_when = "A Set Features 1Bh that was submitted before Forced Quiescence ends with any status but 05h while PLA# is asserted, and only its controller is running.",
			.accepts = "A completion that may have been posted before entry; a command that is left unfetched.",
			.stricter_with = "",
		},
		.needs = "a Set Features 1Bh that is still running when FQ begins",
		.why_not = needs_fq_and_pla,
		.why_nothing_to_judge = pls_why_no_mode_change_to_judge,
	},
};
