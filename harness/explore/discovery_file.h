/* Saves a discovery as an ordinary case file, with its evidence beside it. */
#pragma once

#include "harness/explore/explorer.h"

/* As "pel.oob-bit-bit-clear", after the slot's name if `with_slot`. The caller frees it. */
char *discovery_name(const struct exploration *exploration, const struct discovery *discovery,
		     bool with_slot);

/*
 * Writes FOLDER/NAME.yaml. Where the exploration keeps no timeline, FOLDER/NAME/ gets a run of that
 * case with its reports or, if the case does not fail by itself, of all that led to the failure.
 */
int discovery_save(const struct exploration *exploration, const struct discovery *discovery,
		   const char *folder, const char *name, struct problem *problem);
