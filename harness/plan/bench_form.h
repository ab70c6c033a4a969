/* The keys at the top of a bench file. */
#pragma once

#include "harness/plan/form.h"

extern const struct form bench_form;
