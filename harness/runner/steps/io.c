/* The steps that write and read back the scratch area. */
#include "harness/runner/step_type.h"

#include "harness/runner/io.h"
#include "harness/runner/state.h"

static void run_load(struct session *session, const struct step *step)
{
	struct load_shape shape = {
		.writes = step->load.writes,
		.depth = step->load.depth,
		.bytes_per_write = step->load.bytes_per_write,
		.flush_every = step->load.flush_every,
		.fua_every = step->load.fua_every,
		.queues = step->load.queues,
		.controller = session->controllers[step->controller],
		.area_percent = step->load.area_percent,
		.start_percent = step->load.start_percent,
		.sequential = step->load.sequential,
		.read_percent = step->load.read_percent,
		.deallocate_percent = step->load.deallocate_percent,
		.zeroes_percent = step->load.zeroes_percent,
	};

	_Static_assert(sizeof(shape.other_bytes) == sizeof(step->load.other_bytes),
		       "a step has the sizes of a load");
	memcpy(shape.other_bytes, step->load.other_bytes, sizeof(shape.other_bytes));
	if (!step->load.optional || !io_why_unusable(session))
		io_run_load(session, &shape);
}

static bool load_needs_scratch(const struct step *step)
{
	return !step->load.optional;
}

const struct step_type step_type_load = {
	.run = run_load,
	.uses_scratch = load_needs_scratch,
	.starts_timing = step_always,
};

static void run_read_back(struct session *session, const struct step *step)
{
	io_read_back(session, step->read_all);
}

const struct step_type step_type_read_back = {
	.run = run_read_back,
	.uses_scratch = step_always,
};

static void run_fill(struct session *session, const struct step *step)
{
	io_fill(session, step->fill_once);
}

const struct step_type step_type_fill = {
	.run = run_fill,
	.uses_scratch = step_always,
};
