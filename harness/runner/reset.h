/* The resets. Each leaves its controllers disabled, and returns true if they answer afterwards. */
#pragma once

#include "harness/mi/client.h"
#include "harness/runner/session.h"

bool reset_run(struct session *session, int controller, enum reset_kind kind);
/* A Controller Reset that `enable_finish_changes` waits for. */
void reset_begin_disable(struct session *session, int controller);
bool reset_set_perst(struct session *session, bool asserted);

/* Whatever it takes to bring the controllers to EN = 0 and SHST = 00b, short of a power cycle. */
bool reset_as_needed(struct session *session, int controller);

/* Sends this NVMe-MI Reset command, and follows the reset. */
bool reset_by_command(struct session *session, const struct mi_request *request);
