/* What a group of rules is made of. groups.c lists the groups. */
#pragma once

#include "harness/rules/results.h"
#include "harness/rules/state/world.h"

struct result_sink;
struct rule_group;

/* What a group's functions are given. The world already includes the current event. */
struct rule_context {
	const struct world *world;
	struct result_sink *sink;
	/*
	 * The group's own state. It is zeroed at the start and at RESUME, and must own no other
	 * memory.
	 */
	void *state;
	const struct rule_group *group;
	/* The `rule_index` of its first rule. */
	size_t first_rule;
};

struct rule {
	struct rule_info info;
	/*
	 * The runner's work around every case gives this rule checks, so they say nothing about the
	 * case.
	 */
	bool routine;
	/* What a check requires, as the text that follows "it needs ". */
	const char *needs;
	/*
	 * Why it does not apply to this drive and bench, or NULL if it does. Its checks and
	 * findings are dropped while there is a reason. A rule without this always applies.
	 */
	const char *(*why_not)(const struct subject *subject);
	/*
	 * Optional. Returns why the run has shown that there is nothing to judge, or NULL. Unlike
	 * `why_not`, it drops no check or finding.
	 */
	const char *(*why_nothing_to_judge)(const struct rule_context *context);
};

#define EVENT_BIT(kind) (UINT64_C(1) << (kind))
_Static_assert(EVENT_KIND_COUNT <= 64, "each kind of event has a bit");

struct rule_group {
	const struct rule *rules;
	size_t rule_count;
	size_t state_bytes;
	/* The parts of the drive without which its rules get no checks, as USES bits. */
	unsigned uses;
	/*
	 * The three handlers are optional, and are called in this order. This one gets every event.
	 */
	void (*on_event)(const struct rule_context *context, const struct event *event);
	/* Optional, for speed: the only kinds on which `on_event` acts. It may be spared the rest.
	 */
	uint64_t only_events;
	/* An out-of-band exchange has ended. */
	void (*on_exchange)(const struct rule_context *context, const struct exchange *exchange);
	/* The counters have been read, and the cuts since the last reading are known. */
	void (*on_reading)(const struct rule_context *context, const struct reading *reading);
};

/* Every group, and then NULL. */
extern const struct rule_group *const rule_groups[];

/* Rules by their place in the order of `rule_at`. The first returns NULL past the end. */
const struct rule *rule_by_index(size_t index);
size_t rule_index(const struct rule *rule);
size_t rule_total(void);
