/*
 * The host's memory of its writes. Each write to a block has a higher number than the one before,
 * and no two that overlap are in flight together. So a block may hold its promised write or any
 * later one, and one record stands for its whole history.
 *
 * A Flush, a shutdown or a cut visits no block. It starts a new epoch, and the ledger notes what
 * became of the writes that were cached in the earlier ones.
 */
#pragma once

#include <stddef.h>

#include "harness/data/block_map.h"
#include "harness/timeline/event_drive.h"

struct ledger;

struct ledger_write {
	struct extent extent;
	uint64_t number;
	int controller;
	/* It is a Write Zeroes. */
	bool zeroes;
};

/* How a write ended, if not in success. */
enum mishap {
	/* The drive turned it away untouched. */
	MISHAP_REFUSED,
	/* Power was cut, and the write must be all there or not at all. */
	MISHAP_CUT_ATOMIC,
	/* Anything may have become of its blocks. */
	MISHAP_SPOILED,
};

/* Every block starts with unknown content. */
struct ledger *ledger_new(uint64_t blocks);
void ledger_free(struct ledger *ledger);

/* Writes that do not overlap may share a number. */
uint64_t ledger_next_number(struct ledger *ledger);

/* Forgets all history. Every block is then unknown; or holds this write, flushed. */
void ledger_forget(struct ledger *ledger);
void ledger_note_filled(struct ledger *ledger, uint64_t write);
bool ledger_is_filled(const struct ledger *ledger);

void ledger_acknowledge(struct ledger *ledger, const struct ledger_write *write,
			enum promise promise);
void ledger_note_mishap(struct ledger *ledger, const struct ledger_write *write,
			enum mishap mishap);
/* Deallocate is only a hint, so it makes no difference how the command ended. */
void ledger_note_deallocate(struct ledger *ledger, struct extent extent);
/* A read in a load has failed, so the next read-back has to take these blocks. */
void ledger_note_unreadable(struct ledger *ledger, struct extent extent);

/* Call the first as a Flush or a shutdown is submitted, and give its result to one of the others.
 */
uint64_t ledger_cover(struct ledger *ledger);
void ledger_note_flush(struct ledger *ledger, uint64_t cover, int controller);
void ledger_note_shutdown(struct ledger *ledger, uint64_t cover);

void ledger_note_cut(struct ledger *ledger);

/* What is known of the extent's first block. The extent is cut to the blocks that are like it. */
struct block_record ledger_look(const struct ledger *ledger, struct extent *extent);

/* Whether a cut lies between the block's last change and now. */
bool ledger_has_met_cut(const struct ledger *ledger, const struct block_record *record);
bool ledger_cut_since_read_back(const struct ledger *ledger);

/*
 * The next blocks from `block` on that a read-back has to take: those changed since they were last
 * read, or read before the cut that followed. With `all`, every block that was ever written.
 */
struct extent ledger_next_due(struct ledger *ledger, uint64_t block, bool all);

/* The writes within the atomic size that met a cut since the last read-back, oldest first. */
const struct ledger_write *ledger_interrupted(const struct ledger *ledger, size_t *count);

/* A read found blocks that are alike holding this write, as they legally may. */
void ledger_note_seen(struct ledger *ledger, struct extent extent, uint64_t write,
		      enum blank blank);
/* It found anything else. Nothing more is expected of the blocks, so one loss is reported once. */
void ledger_write_off(struct ledger *ledger, struct extent extent);

/* Every block that was due has been read. */
void ledger_note_read_back(struct ledger *ledger);

/* For the prefetching that block_map.h describes. */
const struct block_map *ledger_map(const struct ledger *ledger);
