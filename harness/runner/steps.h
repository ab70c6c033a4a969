/* Carries out a case's steps. A step that the drive's state makes impossible is passed over. */
#pragma once

#include "harness/runner/state.h"

void steps_run(struct session *session, const struct test_case *test_case);

/* These end a run that is to stop at a failure: given a verdict; going by the open case. */
void stop_if_failed(struct session *session, enum verdict verdict, bool waived);
void stop_if_failing(struct session *session);
