/* Every group of rules with its state, and the `world` that they all read. */
#pragma once

#include "harness/rules/judge/rule_results.h"

struct rule_listener {
	void (*on_event)(const struct rule_context *context, const struct event *event);
	const struct rule_context *context;
};

struct rule_set {
	struct world *world;
	struct result_sink sink;
	/* By group. */
	struct rule_context *contexts;
	/* By kind of event, the groups whose `on_event` wants it. Each list ends with zeros. */
	struct rule_listener *listeners[EVENT_KIND_COUNT];
};

void rule_set_init(struct rule_set *rule_set);
void rule_set_release(struct rule_set *rule_set);

/* Updates the world with the event, and then lets each group of rules record its results. */
void rule_set_feed(struct rule_set *rule_set, const struct event *event);

/* Why the rule does not apply, or has turned out to have nothing to judge; or NULL. */
const char *rule_set_why_skipped(const struct rule_set *rule_set, size_t index);

/* Why a part of the drive that the rule depends on failed when it was last tried; or NULL. */
const char *rule_set_why_part_fails(const struct rule_set *rule_set, size_t index);

/*
 * If every covered rule is skipped and none has a check in `results`, returns the first reason.
 * Otherwise, or if no rule is covered, returns NULL. `results` may be NULL.
 */
const char *rule_set_why_all_skipped(const struct rule_set *rule_set, const bool *covered,
				     const struct rule_results *results);

/* Sets `covered`, by rule index, from names with spaces between. False if one is unknown. */
bool parse_covers(const char *covers, bool *covered);
