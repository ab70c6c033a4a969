/* The rig's wires, as the runner switches and follows them. */
#pragma once

#include "harness/runner/state.h"

/* Takes and records the line port's news. */
void lines_poll(struct session *session);

/* Switches an output and waits until the port has done so. False after a rig error or a signal. */
bool line_switch(struct session *session, enum line line, bool asserted);

/* Waits out the slack of a line's latest change, so that what comes next is surely after it. */
void line_await_pin(struct session *session, enum line line);

void pln_set(struct session *session, bool asserted);
