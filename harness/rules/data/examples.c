#include "harness/rules/data/examples.h"

#include <inttypes.h>
#include <stdio.h>

#include "harness/rules/evidence.h"

#define BLOCKS_SHOWN 4

void examples_update(struct examples *examples, const struct event *event)
{
	if (examples->closed) {
		examples->closed = false;
		examples->count = 0;
		examples->cut_ns = 0;
	}
	if (event->kind == EVENT_POWER && !event->power.on)
		examples->cut_ns = event->when.last_ns;
	else if (event->kind == EVENT_BLOCK && examples->count < EXAMPLES_KEPT)
		examples->blocks[examples->count++] = event->block;
	examples->closed = event->kind == EVENT_READ_BACK;
}

static const char *promise_text(enum promise promise)
{
	switch (promise) {
	case PROMISE_NO_CACHE:
		return "completed with no volatile cache";
	case PROMISE_FUA:
		return "completed with FUA";
	case PROMISE_FLUSH:
		return "covered by a Flush";
	case PROMISE_SHUTDOWN:
		return "covered by a shutdown";
	case PROMISE_SEEN:
		return "read back after an earlier cut";
	case PROMISE_POWERED:
		return "completed, and power has stayed on";
	default:
		return "acknowledged";
	}
}

static struct evidence_phrase expected_phrase(const struct damage *damage,
					      const struct block_event *block)
{
	bool promised = !damage->owes_acknowledged && block->promised_write;
	struct evidence_phrase phrase;

	if (block->state == BLOCK_TORN)
		return (struct evidence_phrase){ "all or none of the interrupted write" };
	if (promised && block->owed != OWED_STAMP) {
		snprintf(phrase.text, sizeof(phrase.text), "%s (%s)",
			 block->owed == OWED_ZEROS ? "zeros" : "its deallocated value",
			 promise_text(block->promise));
		return phrase;
	}
	snprintf(phrase.text, sizeof(phrase.text), "write %" PRIu64 " (%s)",
		 promised ? block->promised_write : block->acknowledged_write,
		 promise_text(promised ? block->promise : PROMISE_NONE));
	return phrase;
}

static struct evidence_phrase found_phrase(const struct block_event *block)
{
	struct evidence_phrase phrase;

	if (block->status)
		return status_phrase(block->status);
	if (block->state == BLOCK_CORRUPT)
		return (struct evidence_phrase){ "bytes that were never written" };
	if (block->state == BLOCK_MISPLACED)
		snprintf(phrase.text, sizeof(phrase.text), "the data of block %" PRIu64,
			 block->found_block);
	else if (block->found_write)
		snprintf(phrase.text, sizeof(phrase.text), "%swrite %" PRIu64,
			 block->state == BLOCK_TORN ? "a mix of it and " : "", block->found_write);
	else
		return (struct evidence_phrase){ "data from before the first write" };
	return phrase;
}

struct line {
	char text[320];
};

static struct line block_line(const struct damage *damage, const struct block_event *block)
{
	struct line line;

	snprintf(line.text, sizeof(line.text), "block %" PRIu64 ": expected %s, found %s",
		 block->block, expected_phrase(damage, block).text, found_phrase(block).text);
	return line;
}

void record_damage(const struct rule_context *context, const struct examples *examples,
		   const struct damage *damage, uint64_t count, struct span when)
{
	const struct block_event *shown[BLOCKS_SHOWN];
	size_t shown_count = 0;
	struct finding *finding;

	for (size_t i = 0; i < examples->count && shown_count < BLOCKS_SHOWN; i++)
		if (damage->includes(&examples->blocks[i]))
			shown[shown_count++] = &examples->blocks[i];
	finding = record_failure(context, damage->rule, damage->kind, when,
				 "%" PRIu64 " block%s %s%s%s.", count, count == 1 ? "" : "s",
				 damage->what, shown_count ? "; " : "",
				 shown_count ? block_line(damage, shown[0]).text : "");
	if (examples->cut_ns)
		finding_note(finding, examples->cut_ns, "main power cut");
	for (size_t i = 0; i < shown_count; i++)
		finding_note(finding, when.last_ns, "%s", block_line(damage, shown[i]).text);
}
