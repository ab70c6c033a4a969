/* A group that names its kinds of event is spared the others, so it must have no use for them. */
#include "harness/rules/judge/rule_set.h"
#include "harness/timeline/file.h"
#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/runs.h"
#include "tests/support/test.h"

static bool acts_on(const struct rule_context *context, const struct event *event)
{
	struct rule_results *results = context->sink->results;
	void *before = must_copy(context->state, context->group->state_bytes + 1);
	size_t notes = context->sink->note_count;
	bool acted;

	if (results->has_counts || results->measurement_count)
		rule_results_clear(results);
	context->group->on_event(context, event);
	acted = results->has_counts || results->measurement_count ||
		context->sink->note_count != notes ||
		memcmp(before, context->state, context->group->state_bytes) != 0;
	free(before);
	return acted;
}

TEST(no_group_acts_on_an_event_that_it_is_spared)
{
	struct run run = run_virtual("full", "", 1);
	struct problem problem;
	struct timeline_reader *reader = timeline_reader_open(
		test_keep(must_format("%s/bay/timeline.jsonl", run.out)), &problem);
	struct rule_results results = { 0 };
	struct rule_set set = { .sink.results = &results };
	uint64_t spared = 0;
	struct event event;

	rule_results_init(&results);
	rule_set_init(&set);
	while (timeline_reader_next(reader, &event, &problem) > 0) {
		const struct world_changes *changes = &set.world->changes;

		rule_set_feed(&set, &event);
		/* Every group gets these. */
		if (changes->exchange || changes->reading)
			continue;
		for (size_t i = 0; rule_groups[i]; i++) {
			uint64_t kinds = rule_groups[i]->only_events;

			if (!kinds || kinds & EVENT_BIT(event.kind))
				continue;
			spared++;
			if (acts_on(&set.contexts[i], &event))
				ck_abort_msg("the group of %s acts on event kind %d",
					     rule_groups[i]->rules[0].info.name, event.kind);
		}
	}
	ck_assert_uint_gt(spared, 0);
	rule_set_release(&set);
	rule_results_release(&results);
	timeline_reader_close(reader);
}
