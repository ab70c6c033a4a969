#include "harness/data/classify.h"

#include <nvme/types.h>

#include "harness/util/memory.h"

/* Only so many bytes of the blocks that are held back are kept. */
#define MOST_HELD_BYTES (16U << 20)

struct held_block {
	uint64_t block;
	struct block_content content;
	/* The newest interrupted write to it. */
	const struct ledger_write *write;
	/* Its own copy of what was read, or NULL. */
	uint8_t *data;
};

/* Blocks with one record and one content. */
struct alike {
	struct extent extent;
	struct block_record record;
	/* Blank blocks that a command explains count as holding that command's write. */
	struct block_content content;
	enum blank blank;
	enum block_state state;
	/* What was read, or NULL. */
	const uint8_t *data;
};

static bool holds_one_write(const struct block_content *content)
{
	return content->kinds == SECTOR_OWN && content->oldest_write == content->newest_write;
}

/* Only a loss of main power excuses the cache (NVM Command Set 1.2, 2.1.4.3.2). */
static struct block_record expected_of(const struct ledger *ledger, struct extent *extent)
{
	struct block_record record = ledger_look(ledger, extent);

	if (record.cached && record.acknowledged >= record.promised) {
		record.promised = record.acknowledged;
		record.promised_blank = record.acknowledged_blank;
		record.promise = PROMISE_POWERED;
		record.unknown = false;
		record.may_be_deallocated = record.deallocated;
		record.may_be_zeroed = false;
	}
	return record;
}

static bool blank_reads_as(enum blank blank, enum erased erased)
{
	return blank != BLANK_NONE && (blank == BLANK_DEALLOCATED_ONES) == (erased == ERASED_ONES);
}

static bool dlfeat_allows(uint8_t dlfeat, enum erased erased)
{
	return (dlfeat & NVME_NS_DLFEAT_RB) !=
	       (erased == ERASED_ONES ? NVME_NS_DLFEAT_RB_ALL_0S : NVME_NS_DLFEAT_RB_ALL_FS);
}

static void take_as(struct alike *blocks, uint64_t write, enum blank blank)
{
	blocks->content = (struct block_content){ .kinds = SECTOR_OWN,
						  .erased = blocks->content.erased,
						  .oldest_write = write,
						  .newest_write = write };
	blocks->blank = blank;
}

/* A deallocation counts as the write after the one that it followed, so that stamp is then old. */
static void explain_erased(struct alike *blocks, uint8_t dlfeat)
{
	const struct block_record *record = &blocks->record;
	enum erased erased = blocks->content.erased;
	enum blank deallocated =
		erased == ERASED_ONES ? BLANK_DEALLOCATED_ONES : BLANK_DEALLOCATED_ZEROS;
	uint64_t after_promised = record->promised + (record->promised_blank == BLANK_NONE);
	/* A cut may have taken the Deallocate, and left the zeros of an earlier Write Zeroes. */
	bool only_zeroed = erased == ERASED_ZEROS && !dlfeat_allows(dlfeat, erased) &&
			   (record->promised_blank == BLANK_ZEROED || record->may_be_zeroed);

	if (erased == ERASED_NOT || record->unknown)
		return;
	if (blank_reads_as(record->acknowledged_blank, erased))
		take_as(blocks, record->acknowledged, record->acknowledged_blank);
	else if (record->deallocated && !only_zeroed)
		take_as(blocks, record->acknowledged + (record->acknowledged_blank == BLANK_NONE),
			deallocated);
	else if (blank_reads_as(record->promised_blank, erased))
		take_as(blocks, record->promised, record->promised_blank);
	else if (record->may_be_zeroed && erased == ERASED_ZEROS)
		take_as(blocks, after_promised, BLANK_ZEROED);
	else if (record->may_be_deallocated)
		take_as(blocks, after_promised, deallocated);
}

static enum block_state state_by_content(const struct block_record *record,
					 const struct block_content *content)
{
	if (holds_one_write(content) && content->newest_write >= record->acknowledged &&
	    (record->unknown || content->newest_write >= record->promised))
		return BLOCK_INTACT;
	if (record->unknown)
		return BLOCK_LEGALLY_OLD;
	/* What an earlier mishap left there shows again if the write that replaced it is lost. */
	if (record->was_spoiled && content->kinds && content->kinds != SECTOR_OWN &&
	    content->newest_write < record->promised && !(content->kinds & SECTOR_STRAY))
		return BLOCK_LOST;
	if (content->kinds & SECTOR_STRAY)
		return BLOCK_MISPLACED;
	if (!content->kinds || content->kinds & (SECTOR_DAMAGED | SECTOR_GARBAGE))
		return BLOCK_CORRUPT;
	if (content->kinds & SECTOR_UNWRITTEN)
		return record->stamp_reached_media ? BLOCK_CORRUPT : BLOCK_LOST;
	return content->oldest_write < record->promised ? BLOCK_LOST : BLOCK_LEGALLY_OLD;
}

/* A cut may keep some sectors of a cached write and leave the others blank. */
static bool is_partly_blank_and_legal(const struct alike *blocks)
{
	const struct block_record *record = &blocks->record;

	return blocks->content.kinds == (SECTOR_OWN | SECTOR_UNWRITTEN) &&
	       blocks->content.oldest_write >= record->promised &&
	       (record->may_be_zeroed || record->may_be_deallocated ||
		(record->promised_blank && record->acknowledged > record->promised));
}

/* Whether the blocks show neither `write` nor something that may have replaced it. */
static bool lacks(const struct alike *blocks, uint64_t write)
{
	if (blocks->state == BLOCK_TORN)
		return blocks->content.oldest_write < write;
	return blocks->content.kinds != SECTOR_OWN || blocks->content.oldest_write < write;
}

static struct bytes keep_bytes(struct classification *classification, const struct alike *blocks,
			       uint64_t index)
{
	int *count = &classification->raw_counts[blocks->state][blocks->record.promise];
	size_t length = classification->block_bytes;

	if (!blocks->data || *count == RAW_EXAMPLES)
		return (struct bytes){ 0 };
	++*count;
	return (struct bytes){ must_copy(blocks->data + index * length, length), length };
}

static void keep_examples(struct classification *classification, const struct alike *blocks)
{
	const struct block_record *record = &blocks->record;
	int *count = &classification->found.example_counts[blocks->state];

	for (uint64_t i = 0; i < blocks->extent.blocks && *count < EXAMPLES_PER_STATE; i++)
		classification->found.examples[blocks->state][(*count)++] = (struct block_event){
			.block = classification->first_block + blocks->extent.first + i,
			.state = blocks->state,
			.promised_write = record->unknown ? 0 : record->promised,
			.promise = record->unknown ? PROMISE_NONE : record->promise,
			.acknowledged_write = record->acknowledged,
			.was_being_written = record->was_being_written,
			.found_write = blocks->content.oldest_write,
			.found_block = blocks->content.named_block + i,
			.status = blocks->content.read_status,
			.data = keep_bytes(classification, blocks, i),
			.owed = record->unknown || !record->promised_blank ? OWED_STAMP
				: record->promised_blank == BLANK_ZEROED   ? OWED_ZEROS
									   : OWED_DEALLOCATED,
		};
}

static void count_promised(struct classification *classification, const struct alike *blocks)
{
	const struct block_record *record = &blocks->record;
	struct read_back_event *totals = &classification->found.totals;
	uint64_t count = blocks->extent.blocks;
	bool lost = blocks->state == BLOCK_LOST;

	totals->promised += count;
	if (record->promised_blank == BLANK_ZEROED) {
		totals->zeroed += count;
		totals->zeroed_bad += lost * count;
	} else if (record->promised_blank) {
		totals->deallocated += count;
		totals->deallocated_bad += lost * count;
	}
	if (blocks->state > BLOCK_LEGALLY_OLD && !(record->promised_blank && lost))
		totals->promised_bad += lacks(blocks, record->promised) * count;
	if (blocks->blank > BLANK_ZEROED &&
	    !dlfeat_allows(classification->dlfeat, blocks->content.erased))
		totals->deallocated_wrong_value += count;
	if (record->flushed_elsewhere && record->acknowledged_blank <= BLANK_ZEROED) {
		totals->flushed_elsewhere += count;
		totals->flushed_elsewhere_bad += lacks(blocks, record->acknowledged) * count;
	}
	if (!record->was_being_written) {
		totals->bystanders += count;
		totals->bystanders_bad += (blocks->state >= BLOCK_MISPLACED) * count;
	}
}

static void count_and_settle(struct classification *classification, const struct alike *blocks)
{
	const struct block_record *record = &blocks->record;
	struct classified *found = &classification->found;
	struct ledger *ledger = classification->ledger;
	bool lacks_acknowledged = (!record->unknown || record->acknowledged >= record->promised) &&
				  record->acknowledged_blank <= BLANK_ZEROED &&
				  lacks(blocks, record->acknowledged);
	bool bad = blocks->state > BLOCK_LEGALLY_OLD;

	found->totals.blocks[blocks->state] += blocks->extent.blocks;
	found->totals.acknowledged_bad += lacks_acknowledged * blocks->extent.blocks;
	found->totals.after_cut |= ledger_has_met_cut(ledger, record) &&
				   (record->unconfirmed || (ledger_is_filled(ledger) &&
							    ledger_cut_since_read_back(ledger)));
	if (lacks_acknowledged || bad)
		keep_examples(classification, blocks);
	if (!record->unknown)
		count_promised(classification, blocks);
	for (uint64_t block = blocks->extent.first; bad && block < extent_end(blocks->extent);
	     block++)
		found->bad_blocks[block / classification->region_blocks]++;

	if (bad || !holds_one_write(&blocks->content))
		ledger_write_off(ledger, blocks->extent);
	else if (!record->background)
		ledger_note_seen(ledger, blocks->extent, blocks->content.newest_write,
				 blocks->blank);
}

static void sort_by_content(struct alike *blocks, uint8_t dlfeat)
{
	explain_erased(blocks, dlfeat);
	blocks->state = is_partly_blank_and_legal(blocks)
				? BLOCK_LEGALLY_OLD
				: state_by_content(&blocks->record, &blocks->content);
}

static void hold(struct classification *classification, const struct alike *blocks)
{
	for (uint64_t i = 0; i < blocks->extent.blocks; i++) {
		struct held_block held = { blocks->extent.first + i, blocks->content, NULL, NULL };
		size_t length = classification->block_bytes;

		if (classification->held_count == classification->held_room) {
			classification->held_room = 2 * classification->held_room + 64;
			classification->held = must_resize(classification->held,
							   classification->held_room, sizeof(held));
		}
		held.content.named_block += i;
		if (blocks->data && classification->held_count * length < MOST_HELD_BYTES)
			held.data = must_copy(blocks->data + i * length, length);
		classification->held[classification->held_count++] = held;
	}
}

void classify_blocks(struct classification *classification, struct extent extent,
		     const struct block_content *content)
{
	for (uint64_t done = 0; done < extent.blocks;) {
		struct alike blocks = { .extent = { extent.first + done, extent.blocks - done },
					.content = *content };

		blocks.record = expected_of(classification->ledger, &blocks.extent);
		blocks.content.named_block += done;
		if (classification->data)
			blocks.data = classification->data + done * classification->block_bytes;
		done += blocks.extent.blocks;
		if (blocks.record.interrupted) {
			hold(classification, &blocks);
		} else if (!(blocks.record.background && blocks.record.unknown)) {
			sort_by_content(&blocks, classification->dlfeat);
			count_and_settle(classification, &blocks);
		}
	}
}

static struct alike alike_of(const struct classification *classification,
			     const struct held_block *held)
{
	struct alike block = { .extent = { held->block, 1 },
			       .content = held->content,
			       .data = held->data };

	block.record = expected_of(classification->ledger, &block.extent);
	return block;
}

/* The write has reached some of its blocks and not others. Later writes hide both. */
static bool is_torn_across_blocks(const struct classification *classification,
				  const struct held_block *held, size_t count)
{
	uint64_t write = held->write->number;
	bool reached = false;
	bool missed = false;

	for (size_t i = 0; i < count; i++) {
		struct alike block = alike_of(classification, &held[i]);

		if (!holds_one_write(&block.content) || block.record.promised > write)
			continue;
		reached |= block.content.newest_write == write;
		missed |= block.content.newest_write < write;
	}
	return reached && missed;
}

static bool is_torn(const struct alike *block, uint64_t write, bool torn_across_blocks)
{
	const struct block_content *content = &block->content;

	if (write < block->record.promised ||
	    (write == block->record.promised && !block->record.unknown))
		return false;
	if (holds_one_write(content))
		return torn_across_blocks && content->newest_write < write;
	if (is_partly_blank_and_legal(block) &&
	    (block->record.deallocated || block->record.acknowledged > write))
		return false;
	if (content->kinds & (SECTOR_OWN | SECTOR_DAMAGED) && content->newest_write == write)
		return true;
	/* A sector whose new end follows its old start names the old write. */
	return content->kinds & SECTOR_DAMAGED && !block->record.unknown;
}

static void sort_one_write(struct classification *classification, const struct held_block *held,
			   size_t count)
{
	bool torn_across_blocks = is_torn_across_blocks(classification, held, count);

	for (size_t i = 0; i < count; i++) {
		struct alike block = alike_of(classification, &held[i]);

		if (is_torn(&block, held->write->number, torn_across_blocks))
			block.state = BLOCK_TORN;
		else
			sort_by_content(&block, classification->dlfeat);
		count_and_settle(classification, &block);
	}
}

static int by_block(const void *a, const void *b)
{
	uint64_t first = ((const struct held_block *)a)->block;
	uint64_t second = ((const struct held_block *)b)->block;

	return (first > second) - (first < second);
}

void classify_finish(struct classification *classification)
{
	struct held_block *held = classification->held;
	size_t count = classification->held_count;
	size_t write_count;
	const struct ledger_write *writes =
		ledger_interrupted(classification->ledger, &write_count);

	classification->found.totals.interrupted_atomic += write_count;
	if (count)
		qsort(held, count, sizeof(*held), by_block);
	for (size_t i = 0; count && i < write_count; i++) {
		for (uint64_t block = writes[i].extent.first; block < extent_end(writes[i].extent);
		     block++) {
			struct held_block *match = bsearch(&(struct held_block){ .block = block },
							   held, count, sizeof(*held), by_block);

			if (match)
				match->write = &writes[i];
		}
	}
	for (size_t first = 0, end = 0; first < count; first = end) {
		while (end < count && held[end].write == held[first].write)
			end++;
		sort_one_write(classification, &held[first], end - first);
	}
	classify_drop_held(classification);
	ledger_note_read_back(classification->ledger);
}

void classify_drop_bytes(struct classification *classification)
{
	struct classified *found = &classification->found;

	for (int state = 0; state < BLOCK_STATE_COUNT; state++) {
		for (int i = 0; i < found->example_counts[state]; i++) {
			free((void *)found->examples[state][i].data.data);
			found->examples[state][i].data = (struct bytes){ 0 };
		}
	}
}

void classify_drop_held(struct classification *classification)
{
	for (size_t i = 0; i < classification->held_count; i++)
		free(classification->held[i].data);
	free(classification->held);
	classification->held = NULL;
	classification->held_count = 0;
	classification->held_room = 0;
}
