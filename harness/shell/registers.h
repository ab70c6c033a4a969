/* Registers and pins in words. */
#pragma once

#include "harness/runner/by_hand.h"
#include "reports/words.h"

/* "CSTS 00000009h (RDY=1 CFS=0 SHST=10b)". */
struct phrase register_phrase(uint32_t offset, uint32_t value);

/* "main power on", "PLN# asserted". */
struct phrase wire_phrase(enum wire wire, bool asserted);

void status_print(FILE *out, const struct drive_status *status);
