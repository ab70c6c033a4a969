#include "harness/plan/bench/slot_read.h"

#include <sched.h>

#include "harness/plan/bench/console_form.h"
#include "harness/plan/bench/firmware_image.h"
#include "harness/plan/bench/wiring_forms.h"
#include "harness/plan/limits.h"
#include "harness/plan/yaml/spelling.h"

#define DEFAULT_OFF_TIME_NS (2 * NS_PER_S)
/* Tpvperl of an add-in card. */
#define DEFAULT_PERST_DELAY_NS (100 * NS_PER_MS)
#define GPIO_RELAY_SLACK_NS (50 * NS_PER_MS)
#define COMMAND_RELAY_SLACK_NS (500 * NS_PER_MS)
#define NOT_GIVEN (-1)
/* FFFFFFFFh stands for every namespace. */
#define LAST_NSID 0xfffffffe
#define HIGHEST_PRIORITY 99

/* `slot` is the first member, so the offsets of its fields also work for a bare `struct slot`. */
struct slot_entry {
	struct slot slot;
	struct drive_entry drive;
	struct management_entry management;
	struct line_entry lines[LINE_COUNT];
	const struct node *own_keys;
};

static const struct field scratch_fields[] = {
	{ "namespace", "the ID of the namespace", FIELD_NUMBER, FIELD_AT(struct scratch, nsid),
	  .required = true, .min = 1, .max = LAST_NSID },
	{ "first_block", "the first block that may be overwritten", FIELD_NUMBER,
	  FIELD_AT(struct scratch, first_block), .required = true, .max = INT64_MAX },
	{ "blocks", "how many blocks may be overwritten", FIELD_NUMBER,
	  FIELD_AT(struct scratch, blocks), .required = true, .min = 1, .max = INT64_MAX },
};

#define SLACK_AT(member) FIELD_DURATION, FIELD_AT(struct slack, member), .max = 60 * NS_PER_S

static const struct field slack_fields[] = {
	{ "relay", "the longest delay from a power command to the rail", SLACK_AT(relay_ns) },
	{ "adapter", "the longest delay from the SMBus to its timestamp", SLACK_AT(adapter_ns) },
	{ "line", "the longest delay between a pin and its timestamp", SLACK_AT(line_ns) },
	{ "pls_entry", "the time allowed from PLN# to processing, where no PLA# shows it",
	  SLACK_AT(pls_entry_ns) },
};

#define LIMIT_AT(member)                                                 \
	FIELD_DURATION, FIELD_AT(struct slot, member), .min = NS_PER_MS, \
						       .max = LONGEST_BENCH_TIME_NS

static const struct field limit_fields[] = {
	{ "shutdown", "how long to wait for a shutdown", LIMIT_AT(give_up_ns) },
	{ "return", "how long to wait for the drive after power-on", LIMIT_AT(return_timeout_ns) },
};

static const struct field sampler_fields[] = {
	{ "cpu", "the processor for the thread that samples CSTS", FIELD_NUMBER,
	  FIELD_AT(struct wiring, sampler_cpu), .max = CPU_SETSIZE - 1 },
	{ "priority", "its real-time priority, or 0 for none", FIELD_NUMBER,
	  FIELD_AT(struct wiring, sampler_priority), .max = HIGHEST_PRIORITY },
};

static const struct word yes_or_no[] = { BOOLEAN_WORDS(DECLARED_YES, DECLARED_NO), { NULL, 0 } };

static const struct word media_habits[] = {
	{ "stays-awake", DECLARED_NO },
	{ "returns", DECLARED_YES },
	{ NULL, 0 },
};

static const struct word port_variants[] = {
	{ "enabled", DECLARED_YES },
	{ "disabled", DECLARED_NO },
	{ NULL, 0 },
};

/* What `ocp` takes beside the values of `enum declared`, until the whole map has been read. */
#define DECLARED_OCP(revision) (DECLARED_YES + (revision))

static const struct word ocp_claims[] = {
	BOOLEAN_WORDS(DECLARED_YES, DECLARED_NO),
	{ "2.0", DECLARED_OCP(OCP_REVISION_2_0) },
	{ "2.6", DECLARED_OCP(OCP_REVISION_2_6) },
	{ NULL, 0 },
};

static const struct word ocp_settings[] = {
	{ "a", OCP_SETTING_A },
	{ "b", OCP_SETTING_B },
	{ NULL, 0 },
};

static bool follows_ocp(const void *target)
{
	return ((const struct declarations *)target)->ocp >= DECLARED_YES;
}

static const struct condition if_ocp = { follows_ocp, "a drive that declares ocp" };

static bool media_may_return(const void *target)
{
	return ((const struct declarations *)target)->media_returns != DECLARED_NO;
}

static const struct condition if_returns = { media_may_return, "media_after_ish: returns" };

#define DECLARED_AT(member) FIELD_AT(struct declarations, member)

static const struct field declaration_fields[] = {
	{ "ish", "whether the drive supports Ignore Shutdown", FIELD_WORD, DECLARED_AT(ish),
	  .words = yes_or_no },
	{ "media_after_ish", "stays-awake, or returns if the media shuts down again by itself",
	  FIELD_WORD, DECLARED_AT(media_returns), .words = media_habits },
	{ "media_returns_within", "the longest time until the media is shut down again",
	  FIELD_DURATION, DECLARED_AT(media_returns_within_ns), .only = &if_returns, .min = 1,
	  .max = LONGEST_BENCH_TIME_NS },
	{ "logs_unsafe_shutdowns", "whether unsafe shutdowns go into the Persistent Event Log",
	  FIELD_WORD, DECLARED_AT(logs_unsafe_shutdowns), .words = yes_or_no },
	{ "pla", "whether the drive drives PLA#", FIELD_WORD, DECLARED_AT(pla),
	  .words = yes_or_no },
	{ "epf_port", "enabled or disabled: the PCIe port during Emergency Power Fail", FIELD_WORD,
	  DECLARED_AT(epf_port_enabled), .words = port_variants },
	{ "ocp",
	  "the drive's OCP Datacenter NVMe SSD revision, or true for the one that it reports",
	  FIELD_WORD, DECLARED_AT(ocp), .words = ocp_claims },
	{ "ocp_identify", "a or b: the setting of DP-CFG-8, the time until Identify works",
	  FIELD_WORD, DECLARED_AT(ocp_identify), .only = &if_ocp, .words = ocp_settings },
	{ "ocp_io", "a or b: the setting of DP-CFG-9, the time until I/O works", FIELD_WORD,
	  DECLARED_AT(ocp_io), .only = &if_ocp, .words = ocp_settings },
	{ "ocp_ready", "a or b: the setting of DP-CFG-10, whether RDY waits for the media",
	  FIELD_WORD, DECLARED_AT(ocp_ready), .only = &if_ocp, .words = ocp_settings },
};

static int finish_declarations(struct document *document, const struct node *map, void *target)
{
	struct declarations *declares = target;

	(void)document;
	if (node_get(map, "media_returns_within"))
		declares->media_returns = DECLARED_YES;
	if (declares->ocp > DECLARED_YES) {
		declares->ocp_revision = (enum ocp_revision)(declares->ocp - DECLARED_YES);
		declares->ocp = DECLARED_YES;
	}
	return 0;
}

static const struct field virtual_power_fields[] = { { OFF_TIME_FIELD(struct slot) } };

static const struct form scratch_form = { FORM_OF(scratch_fields) };
static const struct form slack_form = { FORM_OF(slack_fields) };
static const struct form limits_form = { FORM_OF(limit_fields) };
static const struct form sampler_form = { FORM_OF(sampler_fields) };
static const struct form virtual_power_form = { FORM_OF(virtual_power_fields) };
static const struct form declarations_form = { FORM_OF(declaration_fields),
					       .finish = finish_declarations };

#define PART(member, its_form) FIELD_FORM, FIELD_AT(struct slot_entry, member), .form = &(its_form)

#define NAME_FIELD                                                                 \
	"name", "the slot's name, which also names its output folder", FIELD_TEXT, \
		FIELD_AT(struct slot, name), .required = true, .min = 1,           \
					     .max = PLAN_MAX_SLOT_NAME_BYTES
#define SCRATCH_FIELD \
	"scratch", "the only blocks that are ever written", PART(slot.scratch, scratch_form)
#define LIMITS_FIELD "limits", "how long to wait before giving up", PART(slot, limits_form)
#define DECLARES_FIELD                                                        \
	"declares", "what the vendor states, which makes the rules stricter", \
		PART(slot.declares, declarations_form)
#define SLACK_FIELD "slack", "the longest delays of the rig", PART(slot.wiring.slack, slack_form)
#define ALLOW_FIELD                                                              \
	"allow", "what may alter the drive outside its scratch area", FIELD_SET, \
		FIELD_AT(struct slot, allow), .words = permissions
#define IMAGE_FIELD                                                            \
	"firmware_image", "the file that firmware-download sends", FIELD_TEXT, \
		FIELD_AT(struct slot, firmware_image_path), .min = 1, .max = PLAN_MAX_SCALAR_BYTES
#define CONSOLE_FIELD "console", "the drive's serial console", PART(slot.console, console_form)
#define KERNEL_LOG_FIELD                                                \
	"kernel_log", "what to read in place of /dev/kmsg", FIELD_TEXT, \
		FIELD_AT(struct slot, kernel_log), .min = 1, .max = PLAN_MAX_SCALAR_BYTES
#define SUPPLY_FIELD                                                                       \
	"shared_supply", "a name for the supply, the same in each slot that its cuts hit", \
		FIELD_TEXT, FIELD_AT(struct slot, shared_supply), .min = 1,                \
								  .max = PLAN_MAX_SLOT_NAME_BYTES
#define KIND_FIELD(key, about) \
	key, about, FIELD_NODE, FIELD_AT(struct slot_entry, own_keys), .shape = key
#define VIRTUAL_FIELD KIND_FIELD("virtual", "the settings of the built-in virtual drive")
#define MODEL_FIELD KIND_FIELD("model", "a drive model in a shared library")
#define QEMU_FIELD KIND_FIELD("qemu", "the settings of QEMU's NVMe controller")
#define POWER_FIELD "power", "the simulated power switch", PART(slot, virtual_power_form)

static const struct word permissions[] = {
	{ "raw", PERMIT_RAW },
	{ "format", PERMIT_FORMAT },
	{ "sanitize", PERMIT_SANITIZE },
	{ "firmware", PERMIT_FIRMWARE },
	{ NULL, 0 },
};

/* The rows are arrays, not pointers, so that `real_fields` can name them in its initializer. */
static const char line_keys[LINE_COUNT][16] = {
	[LINE_MAIN_POWER] = "power", [LINE_AUX_POWER] = "aux_power",
	[LINE_PLN] = "pln",	     [LINE_PERST] = "perst",
	[LINE_PLA] = "pla",	     [LINE_POWER_SENSE] = "power_sense",
};

static const struct field real_fields[] = {
	{ NAME_FIELD },
	{ SCRATCH_FIELD },
	{ LIMITS_FIELD },
	{ DECLARES_FIELD },
	{ "drive",
	  "its \"pci\" and \"serial\", or \"virtual\", \"model\" or \"qemu\" for a simulated drive",
	  PART(drive, drive_form), .required = true },
	{ "management", "the way to the Management Endpoint", PART(management, management_form) },
	{ line_keys[LINE_MAIN_POWER], "what switches main power",
	  PART(lines[LINE_MAIN_POWER], main_rail_form) },
	{ line_keys[LINE_AUX_POWER], "what switches auxiliary power",
	  PART(lines[LINE_AUX_POWER], aux_rail_form) },
	{ line_keys[LINE_PLN], "the output for PLN#", PART(lines[LINE_PLN], output_form) },
	{ line_keys[LINE_PERST], "the output for PERST#", PART(lines[LINE_PERST], output_form) },
	{ line_keys[LINE_PLA], "the input for PLA#", PART(lines[LINE_PLA], input_form) },
	{ line_keys[LINE_POWER_SENSE], "an input that shows main power",
	  PART(lines[LINE_POWER_SENSE], input_form) },
	{ SLACK_FIELD },
	{ ALLOW_FIELD },
	{ IMAGE_FIELD },
	{ CONSOLE_FIELD },
	{ KERNEL_LOG_FIELD },
	{ SUPPLY_FIELD },
	{ "sampler", "how the thread that samples CSTS is scheduled",
	  PART(slot.wiring, sampler_form) },
	/* Here only to be suggested for a misspelling. */
	{ VIRTUAL_FIELD },
	{ MODEL_FIELD },
	{ QEMU_FIELD },
};

#define SHARED_FIELDS                                                                             \
	{ NAME_FIELD }, { SCRATCH_FIELD }, { LIMITS_FIELD }, { DECLARES_FIELD }, { SLACK_FIELD }, \
		{ ALLOW_FIELD }, { IMAGE_FIELD }, { CONSOLE_FIELD }, { KERNEL_LOG_FIELD },        \
		{ SUPPLY_FIELD },                                                                 \
	{                                                                                         \
		POWER_FIELD                                                                       \
	}

static const struct field virtual_fields[] = { SHARED_FIELDS, { VIRTUAL_FIELD } };
static const struct field model_fields[] = { SHARED_FIELDS, { MODEL_FIELD } };
static const struct field qemu_fields[] = { SHARED_FIELDS, { QEMU_FIELD } };

const struct slot_form slot_forms[SLOT_KIND_COUNT] = {
	[SLOT_HARDWARE] = { { FORM_OF(real_fields) }, NULL },
	[SLOT_VIRTUAL] = { { FORM_OF(virtual_fields) }, &virtual_slot_reader },
	[SLOT_MODEL] = { { FORM_OF(model_fields) }, &model_slot_reader },
	[SLOT_QEMU] = { { FORM_OF(qemu_fields) }, &qemu_slot_reader },
};

const char *line_key(enum line line)
{
	return line_keys[line];
}

static void gather_wiring(const struct slot_entry *entry, struct wiring *wiring)
{
	bool by_command = false;

	wiring->function_count = (int)entry->drive.pci.count;
	for (int i = 0; i < wiring->function_count; i++)
		wiring->pci[i] = ((const char **)entry->drive.pci.first)[i];
	wiring->serial = entry->drive.serial;
	wiring->no_iommu = entry->drive.no_iommu;
	wiring->perst_delay_ns = entry->drive.perst_delay_ns;
	wiring->quiet_time_ns = entry->drive.quiet_time_ns;
	if (entry->management.wiring.back_end != MANAGEMENT_NONE)
		wiring->management = entry->management.wiring;
	for (int line = 0; line < LINE_COUNT; line++) {
		wiring->lines[line] = entry->lines[line].wiring;
		by_command |= wiring->lines[line].back_end == LINE_BY_COMMAND;
	}
	if (wiring->slack.relay_ns == NOT_GIVEN)
		wiring->slack.relay_ns = by_command ? COMMAND_RELAY_SLACK_NS : GPIO_RELAY_SLACK_NS;
}

static int read_real(struct document *document, const struct node *map, struct slot *slot)
{
	struct slot_entry entry = {
		.slot.return_timeout_ns = DEFAULT_RETURN_TIMEOUT_NS,
		.slot.wiring.sampler_cpu = -1,
		.slot.wiring.slack = { .relay_ns = NOT_GIVEN,
				       .adapter_ns = 10 * NS_PER_MS,
				       .line_ns = 200 * NS_PER_US,
				       .pls_entry_ns = DEFAULT_PLS_ENTRY_NS },
		.drive.perst_delay_ns = DEFAULT_PERST_DELAY_NS,
		.management = management_defaults,
		.lines[LINE_MAIN_POWER].off_time_ns = DEFAULT_OFF_TIME_NS,
	};

	if (form_read(document, &slot_forms[SLOT_HARDWARE].form, "the slot", map, &entry) < 0)
		return -1;
	*slot = entry.slot;
	slot->off_time_ns = entry.lines[LINE_MAIN_POWER].off_time_ns;
	gather_wiring(&entry, &slot->wiring);
	return 0;
}

static int refuse_other_kinds_keys(struct document *document, const struct node *map,
				   enum slot_kind kind)
{
	const char *name = slot_kind_name(kind);

	for (size_t i = 0; i < map->count; i++) {
		const char *key = map->keys[i]->text;

		if (field_named(&slot_forms[SLOT_HARDWARE].form, key) &&
		    !field_named(&slot_forms[kind].form, key))
			return refuse(document, map->keys[i],
				      "a %s slot has its own wiring; remove %s or \"%s\"", name,
				      quoted(key).text, name);
	}
	return 0;
}

static int read_simulated(struct document *document, const struct node *map, enum slot_kind kind,
			  struct slot *slot)
{
	const struct slot_kind_reader *reader = slot_forms[kind].reader;
	struct slot_entry entry = { 0 };

	/* The slot is built in its final place, since its wiring may point into it. */
	if (refuse_other_kinds_keys(document, map, kind) < 0 ||
	    reader->read(document, node_near(map, slot_kind_name(kind)), slot) < 0)
		return -1;
	entry.slot = *slot;
	if (node_get(map, "declares"))
		entry.slot.declares = (struct declarations){ 0 };
	if (node_get(map, "allow"))
		entry.slot.allow = 0;
	if (form_read(document, &slot_forms[kind].form, "the slot", map, &entry) < 0)
		return -1;
	*slot = entry.slot;
	return reader->check ? reader->check(document, map, slot) : 0;
}

static enum slot_kind kind_of(const struct node *map)
{
	for (enum slot_kind kind = 0; kind < SLOT_KIND_COUNT; kind++) {
		if (slot_forms[kind].reader && node_get(map, slot_kind_name(kind)))
			return kind;
	}
	return SLOT_HARDWARE;
}

static int check_name(struct document *document, const struct node *node)
{
	static const char *const reports[] = { "results.json", "junit.xml", "report.html",
					       "ocp.jsonl" };
	const char *name = node->text;

	if (strpbrk(name, "/\\:*?\"<>|") || strchr(".-", *name) || name[strlen(name) - 1] == '.')
		return refuse(document, node,
			      "%s cannot name a folder; use letters and digits, such as bay0",
			      quoted(name).text);
	for (size_t i = 0; i < COUNT_OF(reports); i++) {
		if (same_word(name, reports[i]))
			return refuse(document, node, "%s is the name of a report; choose another",
				      quoted(name).text);
	}
	return 0;
}

int slot_read(struct document *document, const struct node *map, struct slot *slot)
{
	enum slot_kind kind = kind_of(map);

	if ((kind == SLOT_HARDWARE ? read_real(document, map, slot)
				   : read_simulated(document, map, kind, slot)) < 0)
		return -1;
	slot->wiring.slack.pls_entry_given =
		node_get(map, "slack") && node_get(node_get(map, "slack"), "pls_entry");
	if (slot->kernel_log)
		slot->kernel_log = document_relative(document, slot->kernel_log);
	if (slot->firmware_image_path &&
	    firmware_image_load(document, node_near(map, "firmware_image"), slot) < 0)
		return -1;
	return check_name(document, node_near(map, "name"));
}
