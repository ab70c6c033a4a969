/* The rules that need nothing but one episode. */
#pragma once

#include "harness/rules/signal/rules.h"

/* For an edge that had to be ignored. */
void judge_ignored(const struct scene *scene, const struct episode *episode);

/* For EPF. */
void judge_epf_commands(const struct scene *scene, const struct episode *episode);
void judge_epf_exchanges(const struct scene *scene, const struct episode *episode);

/* For FQ. */
void judge_fq_commands(const struct scene *scene, const struct episode *episode);

/* For either. The second returns whether PLA# stayed silent for long enough to give it up. */
void judge_stops_fetching(const struct scene *scene, const struct episode *episode);
bool judge_pla_sequence(const struct scene *scene, const struct episode *episode);

/* vault.c reports this with the overrun that it also is, since the same failure excuses both. */
bool pla_was_never_released(const struct world *world, const struct episode *episode);
