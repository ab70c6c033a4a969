#include "harness/data/ledger.h"

#include "harness/timeline/event_run.h"
#include "harness/util/memory.h"

/* What became of a controller's cached writes from the previous fate's epoch up to this one's. */
struct fate {
	uint64_t until_epoch;
	/* PROMISE_NONE if they met a cut. */
	enum promise promise;
	bool flushed_elsewhere;
};

struct cache_history {
	struct fate *fates;
	size_t count;
	size_t room;
	/* Writes from this epoch on are still in the cache, for all that the host knows. */
	uint64_t open_epoch;
	uint64_t flushed_elsewhere_until;
};

/* A cached write that was overwritten while a Flush or a shutdown that covers it was under way. */
struct overwritten {
	struct extent extent;
	struct block_record record;
};

struct ledger {
	uint64_t blocks;
	struct block_map *map;
	bool filled;
	uint64_t last_write;
	uint64_t epoch;
	/* The first epoch after the latest cut. */
	uint64_t cut_epoch;
	bool cut_since_read_back;
	struct cache_history caches[TIMELINE_MAX_CONTROLLERS];
	struct overwritten *overwritten;
	size_t overwritten_count;
	size_t overwritten_room;
	struct ledger_write *interrupted;
	size_t interrupted_count;
	size_t interrupted_room;
};

static const struct block_record never_written = { .promised = 1, .unknown = true };

static void *with_room(void *items, size_t count, size_t *room, size_t item_bytes)
{
	if (count < *room)
		return items;
	*room = 2 * count + 16;
	return must_resize(items, *room, item_bytes);
}

struct ledger *ledger_new(uint64_t blocks)
{
	struct ledger *ledger = must_alloc(1, sizeof(*ledger));

	ledger->blocks = blocks;
	ledger->map = block_map_new(blocks, never_written);
	return ledger;
}

void ledger_free(struct ledger *ledger)
{
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++)
		free(ledger->caches[i].fates);
	free(ledger->overwritten);
	free(ledger->interrupted);
	block_map_free(ledger->map);
	free(ledger);
}

const struct block_map *ledger_map(const struct ledger *ledger)
{
	return ledger->map;
}

uint64_t ledger_next_number(struct ledger *ledger)
{
	return ++ledger->last_write;
}

void ledger_forget(struct ledger *ledger)
{
	block_map_reset(ledger->map, never_written);
	ledger->filled = false;
	ledger->overwritten_count = 0;
	ledger->interrupted_count = 0;
}

void ledger_note_filled(struct ledger *ledger, uint64_t write)
{
	ledger_forget(ledger);
	block_map_reset(ledger->map, (struct block_record){ .acknowledged = write,
							    .promised = write,
							    .promise = PROMISE_FLUSH,
							    .epoch = ledger->epoch });
	ledger->filled = true;
	ledger->cut_since_read_back = false;
}

bool ledger_is_filled(const struct ledger *ledger)
{
	return ledger->filled;
}

static void promise_write(struct block_record *record, uint64_t write, enum blank blank,
			  enum promise promise)
{
	if (write < record->promised)
		return;
	if (write > record->promised || record->unknown)
		record->promise = promise;
	record->promised = write;
	record->promised_blank = blank;
	record->unknown = false;
}

static void promise_acknowledged(struct block_record *record, enum promise promise)
{
	promise_write(record, record->acknowledged, record->acknowledged_blank, promise);
	record->cached = false;
	record->may_be_deallocated = record->deallocated;
	record->may_be_zeroed = false;
}

/* NULL while the write is still in the cache. */
static const struct fate *fate_of(const struct ledger *ledger, const struct block_record *record)
{
	const struct cache_history *cache = &ledger->caches[record->controller];
	size_t high = cache->count;
	size_t low = 0;

	if (record->epoch >= cache->open_epoch)
		return NULL;
	while (low + 1 < high) {
		size_t middle = (low + high) / 2;

		if (cache->fates[middle - 1].until_epoch > record->epoch)
			high = middle;
		else
			low = middle;
	}
	return &cache->fates[low];
}

static void bring_up_to_date(const struct ledger *ledger, struct block_record *record)
{
	const struct fate *fate = record->cached ? fate_of(ledger, record) : NULL;

	if (!fate)
		return;
	record->cached = false;
	record->flushed_elsewhere = fate->flushed_elsewhere;
	if (fate->promise != PROMISE_NONE)
		promise_acknowledged(record, fate->promise);
}

struct block_record ledger_look(const struct ledger *ledger, struct extent *extent)
{
	struct block_record record = *block_map_look(ledger->map, extent);

	bring_up_to_date(ledger, &record);
	return record;
}

/* Steps to the next piece of `extent` whose blocks are alike. `piece` starts zeroed. */
static struct block_record *edit_next(struct ledger *ledger, struct extent extent,
				      struct extent *piece)
{
	uint64_t first = piece->blocks ? extent_end(*piece) : extent.first;
	struct block_record *record;

	if (piece->blocks)
		block_map_commit(ledger->map);
	if (first == extent_end(extent))
		return NULL;
	*piece = (struct extent){ first, extent_end(extent) - first };
	record = block_map_edit(ledger->map, piece);
	bring_up_to_date(ledger, record);
	return record;
}

static void note_change(struct ledger *ledger, struct extent piece, struct block_record *record)
{
	if (record->cached && record->epoch < ledger->epoch) {
		ledger->overwritten =
			with_room(ledger->overwritten, ledger->overwritten_count,
				  &ledger->overwritten_room, sizeof(struct overwritten));
		ledger->overwritten[ledger->overwritten_count++] =
			(struct overwritten){ piece, *record };
	}
	record->epoch = ledger->epoch;
	record->unread = true;
	record->unconfirmed = true;
}

void ledger_acknowledge(struct ledger *ledger, const struct ledger_write *write,
			enum promise promise)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, write->extent, &piece))) {
		note_change(ledger, piece, record);
		record->acknowledged = write->number;
		record->acknowledged_blank = write->zeroes ? BLANK_ZEROED : BLANK_NONE;
		record->may_be_zeroed |= write->zeroes;
		record->controller = write->controller;
		record->cached = true;
		record->deallocated = false;
		record->flushed_elsewhere = false;
		if (promise != PROMISE_NONE)
			promise_acknowledged(record, promise);
	}
}

void ledger_note_mishap(struct ledger *ledger, const struct ledger_write *write, enum mishap mishap)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, write->extent, &piece))) {
		note_change(ledger, piece, record);
		record->was_being_written |= mishap != MISHAP_REFUSED;
		record->interrupted |= mishap == MISHAP_CUT_ATOMIC;
		if (mishap != MISHAP_SPOILED)
			continue;
		if (write->number > record->promised)
			record->promised = write->number;
		record->unknown = true;
		record->was_spoiled = true;
		record->cached = false;
	}
	if (mishap != MISHAP_CUT_ATOMIC)
		return;
	ledger->interrupted = with_room(ledger->interrupted, ledger->interrupted_count,
					&ledger->interrupted_room, sizeof(*write));
	ledger->interrupted[ledger->interrupted_count++] = *write;
}

void ledger_note_deallocate(struct ledger *ledger, struct extent extent)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, extent, &piece))) {
		note_change(ledger, piece, record);
		record->deallocated = true;
		record->may_be_deallocated = true;
	}
}

void ledger_note_unreadable(struct ledger *ledger, struct extent extent)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, extent, &piece)))
		record->unread = true;
}

uint64_t ledger_cover(struct ledger *ledger)
{
	return ++ledger->epoch;
}

static void add_fate(struct cache_history *cache, struct fate fate)
{
	const struct fate *last = cache->count ? &cache->fates[cache->count - 1] : NULL;

	if (fate.until_epoch <= cache->open_epoch)
		return;
	if (last && last->promise == fate.promise &&
	    last->flushed_elsewhere == fate.flushed_elsewhere)
		cache->count--;
	cache->fates = with_room(cache->fates, cache->count, &cache->room, sizeof(fate));
	cache->fates[cache->count++] = fate;
	cache->open_epoch = fate.until_epoch;
}

static void promise_overwritten(struct ledger *ledger)
{
	size_t kept = 0;

	for (size_t i = 0; i < ledger->overwritten_count; i++) {
		const struct overwritten *old = &ledger->overwritten[i];
		const struct fate *fate = fate_of(ledger, &old->record);
		struct extent piece = { 0 };
		struct block_record *record;

		if (!fate)
			ledger->overwritten[kept++] = *old;
		while (fate && (record = edit_next(ledger, old->extent, &piece)))
			promise_write(record, old->record.acknowledged,
				      old->record.acknowledged_blank, fate->promise);
	}
	ledger->overwritten_count = kept;
}

void ledger_note_flush(struct ledger *ledger, uint64_t cover, int controller)
{
	add_fate(&ledger->caches[controller], (struct fate){ cover, PROMISE_FLUSH, false });
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++) {
		if (cover > ledger->caches[i].flushed_elsewhere_until)
			ledger->caches[i].flushed_elsewhere_until = cover;
	}
	promise_overwritten(ledger);
}

void ledger_note_shutdown(struct ledger *ledger, uint64_t cover)
{
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++)
		add_fate(&ledger->caches[i], (struct fate){ cover, PROMISE_SHUTDOWN, false });
	promise_overwritten(ledger);
}

void ledger_note_cut(struct ledger *ledger)
{
	ledger->cut_epoch = ++ledger->epoch;
	ledger->cut_since_read_back = true;
	ledger->overwritten_count = 0;
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++) {
		struct cache_history *cache = &ledger->caches[i];

		add_fate(cache,
			 (struct fate){ cache->flushed_elsewhere_until, PROMISE_NONE, true });
		add_fate(cache, (struct fate){ ledger->epoch, PROMISE_NONE, false });
	}
}

bool ledger_has_met_cut(const struct ledger *ledger, const struct block_record *record)
{
	return record->epoch < ledger->cut_epoch;
}

bool ledger_cut_since_read_back(const struct ledger *ledger)
{
	return ledger->cut_since_read_back;
}

struct extent ledger_next_due(struct ledger *ledger, uint64_t block, bool all)
{
	if (all && ledger->filled)
		return (struct extent){ block, ledger->blocks - block };
	return block_map_next(ledger->map, block, all ? BLOCKS_WITH_A_RECORD : BLOCKS_DUE,
			      ledger->cut_epoch);
}

const struct ledger_write *ledger_interrupted(const struct ledger *ledger, size_t *count)
{
	*count = ledger->interrupted_count;
	return ledger->interrupted;
}

static void note_seen_after_cut(struct block_record *record, uint64_t write, enum blank blank)
{
	/* A hint that the drive has not followed so far may still be followed. */
	record->deallocated |= record->may_be_deallocated && write < record->acknowledged;
	record->deallocated &= blank <= BLANK_ZEROED;
	record->acknowledged = write;
	record->acknowledged_blank = blank;
	record->stamp_reached_media |= blank == BLANK_NONE;
	record->was_spoiled = false;
	record->flushed_elsewhere = false;
	record->unconfirmed = false;
	promise_acknowledged(record, PROMISE_SEEN);
	/* Equal records join, so what no longer matters is made the same in all. */
	record->epoch = 0;
	record->controller = 0;
}

void ledger_note_seen(struct ledger *ledger, struct extent extent, uint64_t write, enum blank blank)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, extent, &piece))) {
		record->unread = false;
		record->interrupted = false;
		record->was_being_written = false;
		if (ledger_has_met_cut(ledger, record)) {
			note_seen_after_cut(record, write, blank);
		} else if (record->deallocated && blank > BLANK_ZEROED) {
			/* From here on the deallocation is held to what a cached write is. */
			note_change(ledger, piece, record);
			record->acknowledged = write;
			record->acknowledged_blank = blank;
			record->deallocated = false;
			record->unread = false;
			record->cached = true;
		}
	}
}

void ledger_write_off(struct ledger *ledger, struct extent extent)
{
	struct extent piece = { 0 };
	struct block_record *record;

	while ((record = edit_next(ledger, extent, &piece)))
		*record = (struct block_record){ .promised = ledger->last_write + 1,
						 .unknown = true,
						 .epoch = ledger_has_met_cut(ledger, record)
								  ? 0
								  : ledger->epoch,
						 .stamp_reached_media = record->stamp_reached_media,
						 .was_spoiled = true };
}

/* No record is still cached in an epoch before the latest cut, so those fates can go. */
void ledger_note_read_back(struct ledger *ledger)
{
	ledger->interrupted_count = 0;
	ledger->cut_since_read_back = false;
	for (int i = 0; i < TIMELINE_MAX_CONTROLLERS; i++) {
		struct cache_history *cache = &ledger->caches[i];
		size_t kept = 0;

		for (size_t at = 0; at < cache->count; at++) {
			if (cache->fates[at].until_epoch >= ledger->cut_epoch)
				cache->fates[kept++] = cache->fates[at];
		}
		cache->count = kept;
	}
}
