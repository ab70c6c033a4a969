/* The life of a load: its start and end, and what resets, shutdowns and cuts mean for its writes.
 */
#include <inttypes.h>
#include <libnvme.h>

#include "harness/data/state.h"
#include "harness/nvme/commands.h"
#include "harness/spec/names.h"
#include "harness/util/memory.h"

#define TIMEOUT_AFTER_LOSS_NS (30 * NS_PER_S)
#define LARGE_BLOCK_BYTES 4096U
/* 8 PiB of small blocks. It keeps a false size from exhausting the memory. */
#define AREA_MAX_BLOCKS (UINT64_C(1) << 44)
#define PROGRESS_GAP_NS (5 * NS_PER_S)
#define HURRY_NS NS_PER_MS

static int read_format(struct controller *controller, const struct identify *identify,
		       uint32_t nsid, struct namespace_format *format, struct problem *problem)
{
	struct command command = command_identify(NVME_IDENTIFY_CNS_NS, nsid);
	uint8_t page[NVME_IDENTIFY_DATA_SIZE];
	int status = controller_run(controller, &command, page, NULL);

	if (status != NVME_SC_SUCCESS)
		return status_explain(problem, "Identify Namespace", status);
	return namespace_decode((struct bytes){ page, sizeof(page) }, identify->atomic_blocks,
				format, problem);
}

static int check_format(const struct namespace_format *format, struct load_area area,
			struct problem *problem)
{
	if (!format->blocks || area.nsid == NVME_NSID_ALL)
		return problem_set(problem, "it is not an active namespace");
	if (format->block_bytes != SECTOR_BYTES && format->block_bytes != LARGE_BLOCK_BYTES)
		return problem_set(problem,
				   "its blocks have %" PRIu32
				   " bytes; only 512 and 4096 can be stamped",
				   format->block_bytes);
	if (format->metadata_bytes)
		return problem_set(problem,
				   "its blocks carry %u bytes of metadata; use a format with none",
				   format->metadata_bytes);
	if (format->write_protected)
		return problem_set(problem, "it is write protected");
	if (!area.blocks || area.first_block >= format->blocks ||
	    area.blocks > format->blocks - area.first_block)
		return problem_set(problem,
				   "the scratch area of %" PRIu64 " blocks from block %" PRIu64
				   " is not inside its %" PRIu64 " blocks",
				   area.blocks, area.first_block, format->blocks);
	if (area.blocks > AREA_MAX_BLOCKS)
		return problem_set(problem,
				   "the scratch area is over the limit of %" PRIu64 " blocks",
				   AREA_MAX_BLOCKS);
	return 0;
}

struct load *load_new(struct controller *controller, const struct identify *identify,
		      struct load_area area, uint64_t seed, uint64_t salt, struct clock_port *clock,
		      struct waiter *waiter, struct event_sink *sink, struct problem *why_not)
{
	struct namespace_format format = { 0 };
	struct event described;
	struct load *load;

	if (read_format(controller, identify, area.nsid, &format, why_not) < 0 ||
	    check_format(&format, area, why_not) < 0) {
		problem_say(why_not, "namespace %" PRIu32 ": %s", area.nsid, why_not->text);
		return NULL;
	}
	described = (struct event){ .kind = EVENT_NAMESPACE,
				    .ns = { .nsid = area.nsid,
					    .block_bytes = format.block_bytes,
					    .first_block = area.first_block,
					    .blocks = area.blocks,
					    .has_atomic_sizes = format.reported.has_sizes,
					    .nawun = format.reported.nawun,
					    .nawupf = format.reported.nawupf,
					    .nabsn = format.reported.nabsn,
					    .nabspf = format.reported.nabspf,
					    .dlfeat = format.dlfeat } };

	load = must_alloc(1, sizeof(*load));
	load->clock = clock;
	load->waiter = waiter;
	load->sink = sink;
	load->first_controller = load->feeder.controller = controller;
	load->random.state = seed;
	load->salt = salt;
	load->slice_bytes = SLICE_BYTES;
	load->described = described;
	load->atomicity = format.atomicity;
	load->timeout_ns = controller_media_timeout_ns(controller, identify);
	load->has_cache = load->cache_may_be_on = identify->has_write_cache;
	load->has_deallocate = identify->has_deallocate;
	load->has_write_zeroes = identify->has_write_zeroes;
	load->feeder.area = area;
	load->feeder.block_bytes = format.block_bytes;
	load->ledger = ledger_new(area.blocks);
	load->classification = (struct classification){
		.ledger = load->ledger,
		.first_block = area.first_block,
		.region_blocks = (area.blocks - 1) / CLASSIFIED_REGIONS + 1,
		.dlfeat = format.dlfeat,
	};
	return load;
}

void load_free(struct load *load)
{
	if (!load)
		return;
	classify_drop_held(&load->classification);
	classify_drop_bytes(&load->classification);
	feeder_clear(&load->feeder);
	ledger_free(load->ledger);
	free(load);
}

uint32_t load_block_bytes(const struct load *load)
{
	return load->feeder.block_bytes;
}

void load_set_cache(struct load *load, bool enabled)
{
	load->cache_may_be_on = enabled && load->has_cache;
}

bool load_running(const struct load *load)
{
	return load->phase == LOAD_WRITING;
}

int load_controller(const struct load *load)
{
	return controller_index(load->feeder.controller);
}

bool load_runs_on(const struct load *load, unsigned controllers)
{
	return load && load_running(load) && controllers & 1U << load_controller(load);
}

bool load_is_filled(const struct load *load)
{
	return ledger_is_filled(load->ledger);
}

uint64_t load_progress(const struct load *load)
{
	return load->feeder.completions;
}

bool load_has_written(const struct load *load)
{
	return load->has_written;
}

bool load_unread(const struct load *load)
{
	return load->has_unread_writes;
}

void load_stop(struct load *load)
{
	load->work.stopping = true;
	load_poll(load);
}

void load_record(struct load *load, struct event *event)
{
	event->controller = controller_index(load->feeder.controller);
	load->sink->put(load->sink, event);
}

void load_record_failure(struct load *load, const struct io *io, int status, struct span when)
{
	bool answered = status != STATUS_NO_ANSWER;
	struct event event = {
		.kind = EVENT_LOAD_COMMAND,
		.when = when,
		.load_command = { .opcode = io_opcode(io),
				  .block = io->kind == IO_FLUSH ? 0
								: load->feeder.area.first_block +
									  io->extent.first,
				  .answered = answered,
				  .status = answered ? (uint16_t)status : 0 },
	};

	/* The long wait is for a rebuild. A command that outlasted it was lost, and more may be. */
	if (!answered && when.last_ns - when.first_ns >= load->timeout_ns)
		load->timeout_ns = min_i64(load->timeout_ns, TIMEOUT_AFTER_LOSS_NS);
	if (*load->failure.text && answered)
		return;
	status_explain(&load->failure, command_title(false, io_opcode(io), 0).text, status);
	load_record(load, &event);
}

void load_note_stall(struct load *load, int64_t since_ns)
{
	const struct io *io = feeder_any(&load->feeder);

	if (io && feeder_is_open(&load->feeder))
		load_record_failure(load, io, STATUS_NO_ANSWER,
				    (struct span){ since_ns, load_now(load) });
}

const char *load_failure(const struct load *load)
{
	return load->failure.text;
}

static void record_counts(struct load *load, enum event_kind kind)
{
	struct event event = { .kind = kind,
			       .when = span_at(load_now(load)),
			       .load = load->counts };

	load_record(load, &event);
}

void load_record_namespace(struct load *load)
{
	load->described.when = span_at(load_now(load));
	load_record(load, &load->described);
}

void load_begin_progress(struct load *load, enum progress_job job, uint64_t blocks)
{
	load->progress =
		(struct progress){ job, blocks, load_now(load), load_now(load) + PROGRESS_GAP_NS };
}

void load_show_progress(struct load *load, uint64_t done_blocks)
{
	struct progress *progress = &load->progress;
	int64_t now_ns = load_now(load);
	struct event event;
	double left_ns;

	if (now_ns < progress->due_ns || !done_blocks || done_blocks >= progress->blocks)
		return;
	left_ns = (double)(now_ns - progress->began_ns) * (double)(progress->blocks - done_blocks) /
		  (double)done_blocks;
	event = (struct event){
		.kind = EVENT_PROGRESS,
		.when = span_at(now_ns),
		.progress = { progress->job, done_blocks, progress->blocks,
			      left_ns < (double)NEVER_NS / 8 ? (int64_t)left_ns : NEVER_NS / 8 },
	};
	progress->due_ns = now_ns + PROGRESS_GAP_NS;
	load_record(load, &event);
}

bool load_hurry(struct load *load)
{
	int64_t deadline_ns = load_now(load) + HURRY_NS;

	return load->waiter->turn(load->waiter, deadline_ns) || load_now(load) >= deadline_ns;
}

static void end_phase(struct load *load, bool by_cut)
{
	bool is_recorded = load->phase == LOAD_WRITING || load->phase == LOAD_FILLING;

	workload_drop_next(load);
	load->phase = LOAD_IDLE;
	load->counts.cut = by_cut;
	load->counts.in_flight =
		load->counts.submitted - load->counts.acknowledged - load->counts.failed;
	if (is_recorded)
		record_counts(load, EVENT_LOAD_END);
}

bool load_poll(struct load *load)
{
	bool more;

	if (load->phase == LOAD_IDLE || load->phase == LOAD_READING)
		return false;
	more = load_take_completions(load);
	/* A fill with a gap in it is of no use. */
	load->work.stopping |= load->phase == LOAD_FILLING && load->counts.failed;
	more |= load_feed(load);
	if (workload_is_done(load) && !load->feeder.in_flight)
		end_phase(load, false);
	return more;
}

void load_interrupt(struct load *load)
{
	load_abandon_commands(load, false);
	end_phase(load, false);
}

static void catch_up_with_resets(struct load *load)
{
	if (controller_attachments(load->feeder.controller) != load->attachments)
		load_interrupt(load);
	load->attachments = controller_attachments(load->feeder.controller);
}

void load_note_shutdown_requested(struct load *load)
{
	catch_up_with_resets(load);
	load->shutdown_cover = ledger_cover(load->ledger);
	load->covered_progress = load_progress(load);
}

void load_note_shutdown_in_progress(struct load *load)
{
	if (load->covered_progress != load_progress(load))
		load_note_shutdown_requested(load);
}

void load_note_shutdown_complete(struct load *load)
{
	ledger_note_shutdown(load->ledger, load->shutdown_cover);
	load->shut_down_since_writes = true;
}

/* The load sends none of these through a recorded queue, so it comes from a case's own step. */
static bool may_change_data(const struct submit_event *command)
{
	if (command->queue != ADMIN_QUEUE)
		return command->opcode != nvme_cmd_flush && command->opcode != nvme_cmd_read &&
		       command->opcode != nvme_cmd_compare && command->opcode != nvme_cmd_verify;
	return command->opcode == nvme_admin_format_nvm ||
	       command->opcode == nvme_admin_sanitize_nvm || command->opcode == nvme_admin_ns_mgmt;
}

static void forget_blocks(struct load *load)
{
	ledger_forget(load->ledger);
	load->primed_blocks = 0;
}

void load_note_erase(struct load *load)
{
	load_interrupt(load);
	forget_blocks(load);
	load->has_unread_writes = false;
}

void load_note_command(struct load *load, const struct event *event)
{
	struct recorded_flush *flush = &load->recorded_flushes[event->controller];

	if (event->kind == EVENT_COMPLETE && event->complete.id == flush->id &&
	    event->complete.status == NVME_SC_SUCCESS)
		ledger_note_flush(load->ledger, flush->cover, event->controller);
	if (event->kind != EVENT_SUBMIT)
		return;
	if (event->submit.queue != ADMIN_QUEUE && event->submit.opcode == nvme_cmd_flush &&
	    (event->submit.nsid == load->feeder.area.nsid || event->submit.nsid == NVME_NSID_ALL))
		*flush = (struct recorded_flush){ event->submit.id, ledger_cover(load->ledger) };
	if (may_change_data(&event->submit))
		load_note_erase(load);
}

void load_note_cut(struct load *load)
{
	catch_up_with_resets(load);
	load_abandon_commands(load, feeder_is_open(&load->feeder));
	end_phase(load, true);
	ledger_note_cut(load->ledger);
}

/* Gives up when the drive has completed nothing for too long, or has lost the queue. */
static bool await_idle(struct load *load)
{
	int64_t deadline_ns = load_now(load) + load->timeout_ns;
	bool more = load_poll(load);
	bool in_time = true;

	while (load->phase != LOAD_IDLE && feeder_is_open(&load->feeder) && in_time) {
		uint64_t progress = load_progress(load);

		in_time = more ? load_hurry(load) : load->waiter->turn(load->waiter, deadline_ns);
		more = load_poll(load);
		if (load_progress(load) != progress)
			deadline_ns = load_now(load) + load->timeout_ns;
		if (load->phase == LOAD_FILLING)
			load_show_progress(load, load->counts.blocks_written);
	}
	if (load->phase != LOAD_IDLE && load_now(load) >= deadline_ns)
		load_note_stall(load, deadline_ns - load->timeout_ns);
	return load->phase == LOAD_IDLE;
}

bool load_make_ready(struct load *load, struct controller *controller, int queues, int depth)
{
	bool opened;

	catch_up_with_resets(load);
	load->failure.text[0] = '\0';
	load_stop(load);
	if (!await_idle(load) || load->feeder.in_flight)
		load_interrupt(load);
	opened = feeder_open(&load->feeder, controller, queues, depth);
	load->attachments = controller_attachments(load->feeder.controller);
	if (!opened && !*load->failure.text)
		problem_say(&load->failure, "%s",
			    feeder_holds_abandoned(&load->feeder)
				    ? "the drive still holds earlier commands"
				    : controller_last_failure(controller));
	return opened;
}

static void begin_phase(struct load *load, enum load_phase phase)
{
	load->phase = phase;
	load->empty_ns = load_now(load);
	load->counts = (struct load_event){
		.depth = load->feeder.depth,
		.queues = load->feeder.queue_count,
		.bytes_per_write = load->work.sizes[0] * load->feeder.block_bytes,
		.fill = phase == LOAD_FILLING,
	};
}

static bool prime(struct load *load, uint64_t blocks)
{
	bool done;

	if (!load_make_ready(load, load->feeder.controller, 1, LOAD_USUAL_DEPTH))
		return false;
	workload_for_one_pass(load,
			      (struct extent){ load->primed_blocks, blocks - load->primed_blocks });
	begin_phase(load, LOAD_PRIMING);
	done = await_idle(load);
	load->primed_blocks += load->work.written_blocks;
	if (!done)
		load_stop(load);
	return done && feeder_is_open(&load->feeder);
}

static bool take_shape(struct load *load, const struct load_shape *shape)
{
	if (!load_make_ready(load, shape->controller ?: load->first_controller,
			     (int)max_i64(1, min_i64(shape->queues, LOAD_MAX_QUEUES)),
			     (int)max_i64(1, min_i64(shape->depth, LOAD_MAX_DEPTH))))
		return false;
	workload_for_shape(load, shape);
	return true;
}

/* Deep queues and large writes take several slices to fill. */
static void fill_queues(struct load *load)
{
	uint64_t full = (uint64_t)load->feeder.depth * load->feeder.queue_count;
	bool more = load_feed(load);

	while (more && load_running(load) && load->counts.submitted + load->counts.reads < full) {
		load->waiter->turn(load->waiter, load_now(load));
		more = load_poll(load);
	}
}

bool load_start(struct load *load, const struct load_shape *shape)
{
	if (!take_shape(load, shape))
		return false;
	load->shut_down_since_writes &= load->has_unread_writes;
	if (!shape->area_percent && !load_is_filled(load) &&
	    load->primed_blocks < load->work.region.blocks &&
	    !(prime(load, load->work.region.blocks) && take_shape(load, shape)))
		return false;

	begin_phase(load, LOAD_WRITING);
	record_counts(load, EVENT_LOAD_BEGIN);
	fill_queues(load);
	return true;
}

bool load_fill(struct load *load, bool after_resume)
{
	if (!load_make_ready(load, load->first_controller, 1, LOAD_USUAL_DEPTH))
		return false;
	forget_blocks(load);
	load->shut_down_since_writes = false;
	workload_for_one_pass(load, (struct extent){ 0, load->feeder.area.blocks });
	begin_phase(load, LOAD_FILLING);
	load->counts.refill = after_resume;
	record_counts(load, EVENT_LOAD_BEGIN);
	load_begin_progress(load, PROGRESS_FILL, load->feeder.area.blocks);
	if (!await_idle(load))
		load_interrupt(load);
	if (load->counts.flushes && !load->counts.failed)
		ledger_note_filled(load->ledger, load->work.pass_number);
	return load_is_filled(load);
}
