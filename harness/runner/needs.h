/* What a case needs of the bench and the drive, which follows from its steps. */
#pragma once

#include "harness/runner/session.h"

/* Why the case cannot run here, or NULL. */
const char *needs_unmet(struct session *session, const struct test_case *test_case);

bool needs_case_uses_endpoint(const struct test_case *test_case);
bool needs_case_uses_scratch(const struct test_case *test_case);
bool needs_case_has_step(const struct test_case *test_case, enum step_kind kind);
