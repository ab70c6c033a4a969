#include "harness/runner/pls.h"

#include "harness/runner/lines.h"
#include "harness/runner/state.h"
#include "harness/spec/signaling.h"

static struct pls_tracker *state_of(const struct session *session)
{
	return (struct pls_tracker *)session->pls;
}

static void follow_pla(struct session *session, bool asserted)
{
	if (!session->power->on || state_of(session)->pln_asserted_ns == NEVER_NS)
		return;
	if (asserted && state_of(session)->pla_asserted_ns == NEVER_NS) {
		state_of(session)->pla_asserted_ns = session_now_ns(session);
		state_of(session)->pla_has_asserted = true;
		state_of(session)->pla_is_silent = false;
	}
	if (!asserted && state_of(session)->pla_asserted_ns != NEVER_NS)
		state_of(session)->pla_released_ns =
			min_i64(state_of(session)->pla_released_ns, session_now_ns(session));
}

int64_t pls_longest_entry_ns(const struct session *session)
{
	const struct slack *slack = &session->setup.slot->wiring.slack;

	return slack->pls_entry_given ? slack->pls_entry_ns : PLS_ENTRY_GIVE_UP_NS;
}

static void expect_processing(struct session *session)
{
	if (session->power->on && session->features->present.pls_mode > PLS_OFF) {
		state_of(session)->may_be_quiesced = true;
		state_of(session)->may_be_recovering = true;
	}
}

void pls_set_pln(struct session *session, bool asserted)
{
	if (asserted && !session->lines->line[LINE_PLN].asserted) {
		state_of(session)->pln_asserted_ns = session_now_ns(session);
		state_of(session)->pln_arrived_ns = NEVER_NS;
		state_of(session)->pla_asserted_ns = NEVER_NS;
		state_of(session)->pla_released_ns = NEVER_NS;
		expect_processing(session);
	}
	line_switch(session, LINE_PLN, asserted);
}

void pls_note_mode_set(struct session *session)
{
	if (session->lines->line[LINE_PLN].asserted)
		expect_processing(session);
}

void pls_on_line_change(struct session *session, enum line line, bool asserted)
{
	if (line == LINE_PLN && asserted)
		state_of(session)->pln_arrived_ns = line_last_change(session, LINE_PLN).last_ns;
	if (line == LINE_PLA)
		follow_pla(session, asserted);
}

void pls_forget_edges(struct session *session)
{
	state_of(session)->pln_asserted_ns = NEVER_NS;
	state_of(session)->pla_asserted_ns = NEVER_NS;
	state_of(session)->pla_released_ns = NEVER_NS;
}

void pls_set_may_be_quiesced(struct session *session, bool may_be)
{
	state_of(session)->may_be_quiesced = may_be;
}

void pls_note_recovered(struct session *session)
{
	state_of(session)->may_be_recovering = false;
}

void pls_note_pla_overdue(struct session *session)
{
	if (state_of(session)->may_be_quiesced && !state_of(session)->pla_has_asserted)
		state_of(session)->pla_is_silent = true;
}

void pls_note_pln_ignored(struct session *session)
{
	state_of(session)->may_be_quiesced = false;
	state_of(session)->pla_is_silent = false;
}

bool pls_pla_has_asserted(const struct session *session)
{
	return state_of(session)->pla_has_asserted;
}

bool pls_pla_is_silent(const struct session *session)
{
	return state_of(session)->pla_is_silent;
}
