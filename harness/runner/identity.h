/* Finding out what the drive is, and that it is the one on the bench. */
#pragma once

#include "harness/runner/state.h"

/* Identifies every controller and the endpoint, records IDENTITY, and sets up what depends on it.
 */
bool identity_take(struct session *session);

/* Checks the serial number again. Another one is a rig error; no answer is merely false. */
bool identity_confirm(struct session *session, int index);
