/* Words, evidence and checks that the rules on episodes share. */
#pragma once

#include "harness/rules/evidence.h"
#include "harness/rules/signal/rules.h"

/* "EPF" or "FQ". */
const char *mode_text(const struct episode *episode);

/* "Read 17 on queue 1 on controller 0". */
struct phrase witness_phrase(const struct world *world, const struct witness *command);

/* The edges of PLN# and PLA# up to `last_ns`, or what was assumed in their place. */
void note_episode(struct finding *finding, const struct world *world, const struct episode *episode,
		  int64_t last_ns);
void note_witness(struct finding *finding, const struct world *world,
		  const struct witness *command);
void note_link_lost(struct finding *finding, const struct world *world,
		    const struct episode *episode, int controller);

/* Says in the rule's tally that its moments were assumed, if they were. */
void record_if_assumed(const struct scene *scene, const struct rule *rule,
		       const struct episode *episode);
void record_episode_check(const struct scene *scene, const struct rule *rule,
			  const struct episode *episode);

/* Says in the rule's tally why the episode's completion is not known. */
void record_incomplete(const struct scene *scene, const struct rule *rule,
		       const struct episode *episode);
