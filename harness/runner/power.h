/* Cutting and restoring power. Each returns false after a rig error or a signal. */
#pragma once

#include "harness/runner/state.h"

/* Cuts it, and waits for evidence that it is gone. */
bool power_off(struct session *session);

/* Restores it once the bench's off time has passed, and takes the link back. It enables nothing. */
bool power_on(struct session *session);

bool aux_power_set(struct session *session, bool on);
