/* What a case needs of the bench and the drive, which follows from its steps. */
#pragma once

#include "harness/runner/state.h"

/* Why the case cannot run here, or NULL. */
const char *needs_unmet(struct session *session, const struct test_case *test_case);

bool case_uses_endpoint(const struct test_case *test_case);
bool case_has_step(const struct test_case *test_case, enum step_kind kind);
