/* Power Loss Signaling: driving PLN#, following PLA#, and what they may have done to the drive. */
#pragma once

#include "harness/runner/session.h"

struct pls_tracker {
	/* The latest PLN# assertion and the PLA# edges that followed, or NEVER_NS. */
	int64_t pln_asserted_ns;
	int64_t pla_asserted_ns;
	int64_t pla_released_ns;
	/* When that assertion had surely reached the drive, or NEVER_NS while it is being written.
	 */
	int64_t pln_arrived_ns;
	/* PLA# has asserted at some time in the run. */
	bool pla_has_asserted;
	/* PLA# has never asserted, though it was due. */
	bool pla_is_silent;
	/* PLN# was asserted with a mode on, and the controllers have not been restarted since. */
	bool may_be_quiesced;
	/* PLN# was asserted with a mode on, and the namespace has not been seen to recover since.
	 */
	bool may_be_recovering;
};

/* From the arrival of PLN# until the drive can be failed for not having acted on it. */
int64_t pls_longest_entry_ns(const struct session *session);

void pls_set_pln(struct session *session, bool asserted);

void pls_on_line_change(struct session *session, enum line line, bool asserted);

/* For the start of the run, and for each power-on. */
void pls_forget_edges(struct session *session);

/* A mode that is set while PLN# is asserted may start the processing at once. */
void pls_note_mode_set(struct session *session);
void pls_set_may_be_quiesced(struct session *session, bool may_be);

void pls_note_recovered(struct session *session);

/* PLA# is optional. Once it has stayed silent where it was due, its moments are assumed. */
void pls_note_pla_overdue(struct session *session);

/* The drive ran on after PLN#, so PLA# had nothing to answer. */
void pls_note_pln_ignored(struct session *session);

bool pls_pla_has_asserted(const struct session *session);

bool pls_pla_is_silent(const struct session *session);
