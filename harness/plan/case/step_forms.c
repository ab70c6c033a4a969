#include "harness/plan/case/step_forms.h"

#include "harness/data/load.h"
#include "harness/plan/case/command_forms.h"
#include "harness/plan/limits.h"
#include "harness/timeline/event_run.h"

#define STEP_AT(member) FIELD_AT(struct step, member)
#define SMALLEST_BLOCK_BYTES 512
#define LAST_POWER_STATE 31

static const struct word all_controllers[] = { { "all", STEP_ALL_CONTROLLERS }, { NULL, 0 } };

#define CONTROLLER_FIELD                                                                  \
	"controller", "the controller's place in the slot, from 0, or all", FIELD_NUMBER, \
		STEP_AT(controller), .max = TIMELINE_MAX_CONTROLLERS - 1, .words = all_controllers

#define BODY_FIELD                                                                             \
	"steps", "the list of steps to repeat", FIELD_NODE, FIELD_AT(struct step_entry, body), \
		.required = true, .shape = "steps"

static const struct field controller_fields[] = { { CONTROLLER_FIELD } };

static const struct word ready_modes[] = {
	{ "with-media", false },
	{ "independent", true },
	{ NULL, 0 },
};

#define UNAWAITED_FIELD                                                   \
	"wait", "false to go on before CSTS.RDY has changed", FIELD_WORD, \
		STEP_AT(enable.unawaited), .words = negated_words

static bool is_awaited(const void *target)
{
	return !((const struct step *)target)->enable.unawaited;
}

static const struct condition if_awaited = { is_awaited, "an enable that waits" };

static const struct field disable_fields[] = { { CONTROLLER_FIELD }, { UNAWAITED_FIELD } };

static const struct field enable_fields[] = {
	{ CONTROLLER_FIELD },
	{ "ready_mode", "with-media, or independent to set CC.CRIME", FIELD_WORD,
	  STEP_AT(enable.independent_of_media), .words = ready_modes },
	{ "probe", "true to send commands from RDY on, until the media serves them", FIELD_WORD,
	  STEP_AT(enable.probe), .only = &if_awaited, .words = boolean_words },
	{ UNAWAITED_FIELD },
};

static const struct word written_registers[] = {
	{ "nssr", WRITTEN_NSSR },
	{ "nssd", WRITTEN_NSSD },
	{ "nssro", WRITTEN_NSSRO },
	{ "crime", WRITTEN_CRIME },
	{ NULL, 0 },
};

static const struct word written_values[] = {
	{ "ones", WRITTEN_ONES },
	{ "zero", WRITTEN_ZERO },
	{ "swapped", WRITTEN_SWAPPED },
	{ "other-signature", WRITTEN_OTHER_SIGNATURE },
	{ NULL, 0 },
};

static const struct field write_fields[] = {
	{ "register", "nssr, nssd, nssro or crime", FIELD_WORD, STEP_AT(write.target),
	  .required = true, .words = written_registers },
	{ "value", "ones, zero, swapped or other-signature", FIELD_WORD, STEP_AT(write.value),
	  .words = written_values },
	{ CONTROLLER_FIELD },
};

static const struct word resets[] = {
	{ "controller", RESET_CONTROLLER }, { "function", RESET_FUNCTION },
	{ "subsystem", RESET_SUBSYSTEM },   { "perst", RESET_PERST },
	{ "management", RESET_MANAGEMENT }, { NULL, 0 },
};

static const struct field reset_fields[] = {
	{ "kind", "controller, function, subsystem, perst or management", FIELD_WORD,
	  STEP_AT(reset), .required = true, .words = resets },
	{ CONTROLLER_FIELD },
};

static const struct word shutdowns[] = { { "normal", false }, { "abrupt", true }, { NULL, 0 } };

static const struct word routes[] = {
	{ "cc", SHUTDOWN_BY_CC },
	{ "nssd", SHUTDOWN_BY_NSSD },
	{ "mi", SHUTDOWN_BY_MI },
	{ NULL, 0 },
};

static bool is_by_cc(const void *target)
{
	return ((const struct step *)target)->shutdown.route == SHUTDOWN_BY_CC;
}

static const struct condition if_by_cc = { is_by_cc, "via: cc" };

static const struct field shutdown_fields[] = {
	{ "kind", "normal or abrupt", FIELD_WORD, STEP_AT(shutdown.abrupt), .words = shutdowns },
	{ "via", "cc for CC.SHN, nssd for the NSSD register, or mi for the NVMe-MI command",
	  FIELD_WORD, STEP_AT(shutdown.route), .words = routes },
	{ CONTROLLER_FIELD },
	{ "keep_queues", "true to leave the I/O queues in place", FIELD_WORD,
	  STEP_AT(shutdown.keep_queues), .words = boolean_words },
	{ "disable", "true to clear CC.EN in the write that sets CC.SHN", FIELD_WORD,
	  STEP_AT(shutdown.disable), .only = &if_by_cc, .words = boolean_words },
};

static const struct field await_fields[] = {
	{ "for", "a moment, such as shutdown-complete", FIELD_WORD, STEP_AT(await.moment),
	  .required = true, .words = moment_words },
	{ "plus", "how long to go on waiting after the moment", FIELD_DELAY, STEP_AT(await.plus) },
	{ "within", "how long to wait for the moment at most", FIELD_DELAY, STEP_AT(await.within) },
};

bool step_waits_at_random(const struct step *step)
{
	return step->wait_to.of != DRIVE_TIME_NONE || step->wait_to.fixed_ns;
}

static bool is_random_wait(const void *target)
{
	return step_waits_at_random(target);
}

static bool is_fixed_wait(const void *target)
{
	return !step_waits_at_random(target);
}

static const struct condition if_random = { is_random_wait, "a wait that has \"to\"" };
static const struct condition if_fixed = { is_fixed_wait, "a wait that has no \"to\"" };

static const struct field wait_fields[] = {
	{ "for", "a delay, such as 250ms or 50% of vault-time", FIELD_DELAY, STEP_AT(wait),
	  .required = true, .only = &if_fixed },
	{ "from", "one end of the range from which the delay is drawn", FIELD_DELAY,
	  STEP_AT(wait_from), .only = &if_random },
	{ "to", "the other end of that range", FIELD_DELAY, STEP_AT(wait_to), .only = &if_random },
};

static const struct word whole_area[] = { { "all", 100 }, { NULL, 0 } };
static const struct word patterns[] = { { "random", false }, { "sequential", true }, { NULL, 0 } };

static bool has_area(const void *target)
{
	return ((const struct step *)target)->load.area_percent > 0;
}

static const struct condition if_area = { has_area, "a load that has an \"area\"" };

static const struct word endless[] = { { "endless", 0 }, { NULL, 0 } };

static const struct field load_fields[] = {
	{ "writes", "a number of writes, or endless", FIELD_NUMBER, STEP_AT(load.writes),
	  .required = true, .min = 1, .max = UINT32_MAX, .words = endless },
	{ "depth", "how many commands to keep in flight in each queue", FIELD_NUMBER,
	  STEP_AT(load.depth), .min = 1, .max = LOAD_MAX_DEPTH },
	{ "bytes", "the size of each command, or a list of sizes to draw from", FIELD_NUMBER,
	  STEP_AT(load.bytes_per_write), .min = SMALLEST_BLOCK_BYTES,
	  .max = LOAD_MAX_BYTES_PER_WRITE, .multiple_of = 4, .most_values = LOAD_MAX_SIZES },
	{ "flush_every", "the number of writes for each Flush, or 0", FIELD_NUMBER,
	  STEP_AT(load.flush_every), .max = UINT32_MAX },
	{ "fua_every", "the number of writes for each one with FUA, or 0", FIELD_NUMBER,
	  STEP_AT(load.fua_every), .max = UINT32_MAX },
	{ "queues", "how many I/O queues to use", FIELD_NUMBER, STEP_AT(load.queues), .min = 1,
	  .max = LOAD_MAX_QUEUES },
	{ "area", "all, or the percentage of the scratch area to use", FIELD_PERCENT,
	  STEP_AT(load.area_percent), .min = 1, .max = 100, .words = whole_area },
	{ "start", "how far into the scratch area that part starts, as a percentage", FIELD_PERCENT,
	  STEP_AT(load.start_percent), .only = &if_area, .max = 99 },
	{ "pattern", "random or sequential", FIELD_WORD, STEP_AT(load.sequential),
	  .words = patterns },
	{ "reads", "the percentage of the commands that are reads", FIELD_PERCENT,
	  STEP_AT(load.read_percent), .max = 99 },
	{ "deallocates", "the percentage of the writes that are Deallocate", FIELD_PERCENT,
	  STEP_AT(load.deallocate_percent), .max = 100 },
	{ "zeroes", "the percentage of the writes that are Write Zeroes", FIELD_PERCENT,
	  STEP_AT(load.zeroes_percent), .max = 100 },
	{ "controller", "the controller's place in the slot, from 0", FIELD_NUMBER,
	  STEP_AT(controller), .max = TIMELINE_MAX_CONTROLLERS - 1 },
	{ "optional", "true to pass over the step on a slot that has no scratch area", FIELD_WORD,
	  STEP_AT(load.optional), .words = boolean_words },
};

_Static_assert(offsetof(struct step, load.flush_every) -
			       offsetof(struct step, load.bytes_per_write) ==
		       LOAD_MAX_SIZES * sizeof(uint32_t),
	       "the sizes follow each other");

static const struct word read_blocks[] = { { "written", false }, { "all", true }, { NULL, 0 } };

static const struct field read_back_fields[] = {
	{ "blocks", "written, for those and a sample of the rest, or all", FIELD_WORD,
	  STEP_AT(read_all), .words = read_blocks },
};

static const struct word fill_times[] = { { "always", false }, { "once", true }, { NULL, 0 } };

static const struct field fill_fields[] = {
	{ "when", "always, or once to leave an area alone that this run has filled", FIELD_WORD,
	  STEP_AT(fill_once), .words = fill_times },
};

/* A YAML 1.1 tool that rewrites a file turns on and off into true and false. */
static const struct word switches[] = {
	{ "on", true }, { "off", false }, { "true", true }, { "false", false }, { NULL, 0 },
};

#define SWITCH_FIELD \
	"state", "on or off", FIELD_WORD, STEP_AT(level.on), .required = true, .words = switches

static bool turns_on(const void *target)
{
	return ((const struct step *)target)->level.on;
}

static const struct condition if_on = { turns_on, "power: on" };

static const struct field power_fields[] = {
	{ SWITCH_FIELD },
	{ "enable", "false to leave the controllers disabled", FIELD_WORD,
	  STEP_AT(level.stay_disabled), .only = &if_on, .words = negated_words },
};

static const struct field counters_fields[] = {
	{ "controller", "the controller through which to read the event log, from 0", FIELD_NUMBER,
	  STEP_AT(controller), .max = TIMELINE_MAX_CONTROLLERS - 1 },
	{ "hold_context", "true to leave a reporting context of the event log open", FIELD_WORD,
	  STEP_AT(holds_context), .words = boolean_words },
};

static const struct field switch_fields[] = { { SWITCH_FIELD } };

static const struct field event_request_fields[] = {
	{ "shutdown_event", "on or off, for bit 15 of feature 0Bh", FIELD_WORD,
	  STEP_AT(shutdown_event), .required = true, .words = switches },
	{ CONTROLLER_FIELD },
};

static const struct word pin_levels[] = {
	{ "assert", true },    { "release", false },  { "asserted", true },
	{ "released", false }, { "deassert", false }, { NULL, 0 },
};

static const struct field pin_fields[] = {
	{ "state", "assert or release", FIELD_WORD, STEP_AT(level.on), .required = true,
	  .words = pin_levels },
};

static const struct word pls_modes[] = {
	{ "off", PLS_OFF },	      { "epf", PLS_EPF },   { "fq", PLS_FQ },
	{ "reserved", PLS_RESERVED }, { "false", PLS_OFF }, { NULL, 0 },
};

static const struct field pls_fields[] = {
	{ "mode", "off, epf, fq or reserved", FIELD_WORD, STEP_AT(pls.mode), .required = true,
	  .words = pls_modes },
	{ "even_if_unsupported", "true to try a mode that the drive does not report", FIELD_WORD,
	  STEP_AT(pls.even_if_unsupported), .words = boolean_words },
	{ "in_flight", "how many such commands to submit and leave in flight", FIELD_NUMBER,
	  STEP_AT(pls.in_flight), .max = 16 },
};

static const struct word deepest[] = { { "deepest", STEP_DEEPEST_POWER_STATE }, { NULL, 0 } };

static const struct field power_state_fields[] = {
	{ "state", "the number of a power state, or deepest", FIELD_NUMBER, STEP_AT(power_state),
	  .required = true, .max = LAST_POWER_STATE, .words = deepest },
};

static const struct word feature_actions[] = {
	{ "read", FEATURES_READ },
	{ "change", FEATURES_CHANGE },
	{ "save", FEATURES_SAVE },
	{ NULL, 0 },
};

static const struct field features_fields[] = {
	{ "action", "read, change or save", FIELD_WORD, STEP_AT(features), .required = true,
	  .words = feature_actions },
	{ CONTROLLER_FIELD },
};

static const struct field repeat_fields[] = {
	{ "times", "how often to run the steps", FIELD_NUMBER, STEP_AT(block.times),
	  .required = true, .min = 1, .max = PLAN_MAX_BLOCK_TIMES },
	{ BODY_FIELD },
};

static const struct field each_fields[] = { { BODY_FIELD } };

#define SHORT_FORM(table) .form = { FORM_OF(table), .has_short_form = true }
#define ON_ALL .defaults = { .controller = STEP_ALL_CONTROLLERS }

static const struct step_form forms[STEP_KIND_COUNT] = {
	[STEP_ENABLE] = { "enable", "Sets CC.EN, waits for CSTS.RDY and creates the queues",
			  .form = { FORM_OF(enable_fields) }, ON_ALL },
	[STEP_DISABLE] = { "disable", "Clears CC.EN and waits for CSTS.RDY to clear",
			   .form = { FORM_OF(disable_fields) }, ON_ALL },
	[STEP_RESET] = { "reset", "Resets, and leaves the controller disabled",
			 SHORT_FORM(reset_fields), ON_ALL },
	[STEP_RESTART] = { "restart", "Resets as the present state calls for, then enables",
			   .form = { FORM_OF(controller_fields) }, ON_ALL },
	[STEP_SHUTDOWN] = { "shutdown", "Requests a shutdown and goes on at once",
			    SHORT_FORM(shutdown_fields), ON_ALL },
	[STEP_AWAIT] = { "await", "Waits for a moment", SHORT_FORM(await_fields) },
	[STEP_WAIT] = { "wait", "Lets time pass", SHORT_FORM(wait_fields) },
	[STEP_OOB] = { "oob", "Sends a command to the Management Endpoint",
		       .form = { oob_fields, OOB_FIELD_COUNT, true, .finish = oob_finish,
				 .begin = command_begin },
		       .defaults.command = { .legacy_flags = BOTH_LEGACY_FLAGS } },
	[STEP_COMMAND] = { "command", "Submits a command in band",
			   .form = { in_band_fields, IN_BAND_FIELD_COUNT, true,
				     .finish = in_band_finish, .begin = command_begin },
			   .defaults.command = { .count = 1 } },
	[STEP_FRU] = { .name = "fru", .about = "Reads the FRU Information Device" },
	[STEP_LOAD] = { "load", "Writes stamped blocks to the scratch area",
			SHORT_FORM(load_fields),
			.defaults.load = { .depth = LOAD_USUAL_DEPTH,
					   .bytes_per_write = 4096,
					   .queues = 1 } },
	[STEP_READ_BACK] = { "read-back", "Reads back what the load wrote",
			     SHORT_FORM(read_back_fields), .bare_by_default = true },
	[STEP_FILL] = { "fill", "Stamps the whole scratch area", SHORT_FORM(fill_fields),
			.bare_by_default = true },
	[STEP_COUNTERS] = { .name = "counters",
			    .about = "Reads the SMART counters and the new log events",
			    .form = { FORM_OF(counters_fields) } },
	[STEP_POWER] = { "power", "Switches main power", SHORT_FORM(power_fields) },
	[STEP_AUX_POWER] = { "aux-power", "Switches auxiliary power", SHORT_FORM(switch_fields) },
	[STEP_PLN] = { "pln", "Drives PLN#", SHORT_FORM(pin_fields) },
	[STEP_PERST] = { "perst", "Drives PERST#", SHORT_FORM(pin_fields) },
	[STEP_PLS] = { "pls", "Sets the Power Loss Signaling mode", SHORT_FORM(pls_fields) },
	[STEP_POWER_STATE] = { "power-state", "Sets the power state",
			       SHORT_FORM(power_state_fields) },
	[STEP_WRITE_CACHE] = { "write-cache", "Switches the volatile write cache",
			       SHORT_FORM(switch_fields) },
	[STEP_FEATURES] = { "features", "Reads, changes or saves the harmless features",
			    SHORT_FORM(features_fields), ON_ALL },
	[STEP_READ_REGISTERS] = { "read-registers", "Reads the registers that a reset concerns",
				  .form = { FORM_OF(controller_fields) }, ON_ALL },
	[STEP_WRITE_REGISTER] = { "write-register",
				  "Writes a value that starts no reset and no shutdown",
				  SHORT_FORM(write_fields), ON_ALL },
	[STEP_EVENT_REQUEST] = { "event-request",
				 "Leaves an Asynchronous Event Request outstanding",
				 SHORT_FORM(event_request_fields), ON_ALL },
	[STEP_AEM] = { "aem", "Switches the Management Endpoint's Shutdown Status event",
		       SHORT_FORM(switch_fields) },
	[STEP_REPEAT] = { "repeat", "Runs its steps several times",
			  .form = { FORM_OF(repeat_fields) }, .defaults.block.times = 1 },
	[STEP_EACH_POWER_STATE] = { "each-power-state",
				    "Runs its steps in each power state that reports a vault time",
				    SHORT_FORM(each_fields) },
};

const struct step_form *step_form_of(enum step_kind kind)
{
	return &forms[kind];
}

bool field_is_body(const struct field *field)
{
	return field->type == FIELD_NODE;
}

struct step step_default(enum step_kind kind)
{
	struct step step = forms[kind].defaults;

	step.kind = kind;
	return step;
}

bool step_is_block(const struct step *step)
{
	return step->kind == STEP_REPEAT || step->kind == STEP_EACH_POWER_STATE;
}
