#include "harness/rules/judge/rule_set.h"

#include "harness/util/memory.h"

static struct rule_listener *listeners_to(enum event_kind kind, const struct rule_context *contexts,
					  size_t count)
{
	struct rule_listener *listeners = must_alloc(count + 1, sizeof(*listeners));
	struct rule_listener *next = listeners;

	for (const struct rule_context *context = contexts; context < contexts + count; context++) {
		const struct rule_group *group = context->group;

		if (group->on_event &&
		    (!group->only_events || group->only_events & EVENT_BIT(kind)))
			*next++ = (struct rule_listener){ group->on_event, context };
	}
	return listeners;
}

void rule_set_init(struct rule_set *rule_set)
{
	size_t first_rule = 0;
	size_t count = 0;

	while (rule_groups[count])
		count++;
	rule_set->world = world_new();
	rule_set->contexts = must_alloc(count, sizeof(*rule_set->contexts));
	for (size_t i = 0; i < count; i++) {
		rule_set->contexts[i] = (struct rule_context){
			.world = rule_set->world,
			.sink = &rule_set->sink,
			.state = must_alloc(1, rule_groups[i]->state_bytes + 1),
			.group = rule_groups[i],
			.first_rule = first_rule,
		};
		first_rule += rule_groups[i]->rule_count;
	}
	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++)
		rule_set->listeners[kind] = listeners_to(kind, rule_set->contexts, count);
}

void rule_set_release(struct rule_set *rule_set)
{
	for (size_t i = 0; rule_groups[i]; i++)
		free(rule_set->contexts[i].state);
	free(rule_set->contexts);
	for (int kind = 0; kind < EVENT_KIND_COUNT; kind++)
		free(rule_set->listeners[kind]);
	world_free(rule_set->world);
}

static void feed_all_handlers(struct rule_set *rule_set, const struct event *event)
{
	const struct world_changes *changes = &rule_set->world->changes;
	const struct rule_group *group;

	for (size_t i = 0; (group = rule_groups[i]); i++) {
		const struct rule_context *context = &rule_set->contexts[i];

		if (event->kind == EVENT_RESUME)
			memset(context->state, 0, group->state_bytes);
		if (group->on_event)
			group->on_event(context, event);
		if (group->on_exchange && changes->exchange)
			group->on_exchange(context, changes->exchange);
		if (group->on_reading && changes->reading)
			group->on_reading(context, changes->reading);
	}
}

void rule_set_feed(struct rule_set *rule_set, const struct event *event)
{
	const struct world_changes *changes = &rule_set->world->changes;

	world_update(rule_set->world, event);
	if (event->kind == EVENT_RESUME || changes->exchange || changes->reading) {
		feed_all_handlers(rule_set, event);
		return;
	}
	for (const struct rule_listener *each = rule_set->listeners[event->kind]; each->on_event;
	     each++)
		each->on_event(each->context, event);
}

const char *rule_set_why_skipped(const struct rule_set *rule_set, size_t index)
{
	const struct subject *subject = &rule_set->world->subject;
	const struct rule *rule;
	const char *reason;
	size_t group = 0;

	for (; index >= rule_groups[group]->rule_count; group++)
		index -= rule_groups[group]->rule_count;
	rule = &rule_groups[group]->rules[index];
	reason = rule->why_not ? rule->why_not(subject) : NULL;
	if (reason && !subject->identities[0].known)
		return "the drive was never identified";
	if (!reason)
		reason = parts_why_broken(&rule_set->world->parts, rule_groups[group]->uses);
	return reason || !rule->why_nothing_to_judge
		       ? reason
		       : rule->why_nothing_to_judge(&rule_set->contexts[group]);
}

const char *rule_set_why_part_fails(const struct rule_set *rule_set, size_t index)
{
	size_t group = 0;

	for (; index >= rule_groups[group]->rule_count; group++)
		index -= rule_groups[group]->rule_count;
	return parts_why_failing(&rule_set->world->parts, rule_groups[group]->uses);
}

const char *rule_set_why_all_skipped(const struct rule_set *rule_set, const bool *covered,
				     const struct rule_results *results)
{
	const char *first = NULL;

	for (size_t i = 0, total = rule_total(); i < total; i++) {
		const char *reason;

		if (!covered[i])
			continue;
		reason = results && results->counts[i].checks ? NULL
							      : rule_set_why_skipped(rule_set, i);
		if (!reason)
			return NULL;
		first = first ? first : reason;
	}
	return first;
}

static bool cover(const char *name, size_t length, bool *covered)
{
	const struct rule_group *group;

	for (size_t i = 0; (group = rule_groups[i]); i++) {
		for (size_t place = 0; place < group->rule_count; place++) {
			const char *known = group->rules[place].info.name;

			if (*known == *name && strncmp(known, name, length) == 0 &&
			    known[length] == '\0') {
				covered[place] = true;
				return true;
			}
		}
		covered += group->rule_count;
	}
	return false;
}

bool parse_covers(const char *covers, bool *covered)
{
	bool all_known = true;

	memset(covered, 0, rule_total() * sizeof(*covered));
	for (covers += strspn(covers, " "); *covers; covers += strspn(covers, " ")) {
		size_t length = strcspn(covers, " ");

		all_known &= cover(covers, length, covered);
		covers += length;
	}
	return all_known;
}
