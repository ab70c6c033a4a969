/* Keeps the in-band commands that an episode may need, with what SQ heads have shown of them. */
#pragma once

#include "harness/rules/signal/episode.h"

/* When the table is full, further commands go unjudged. */
void witnesses_update(struct witnesses *witnesses, const struct event *event);

/* Drops those of which nothing more can be heard. */
void witnesses_prune(struct witnesses *witnesses);

/* Whether a Set Features command is outstanding. */
bool witnesses_setting_feature(const struct witnesses *witnesses);
