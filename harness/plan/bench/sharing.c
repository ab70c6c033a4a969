#include "harness/plan/bench/sharing.h"

#include <strings.h>

#include "harness/plan/bench/slot_read.h"
#include "harness/plan/yaml/spelling.h"

static bool same_text(const char *a, const char *b)
{
	return a && b && strcmp(a, b) == 0;
}

static bool same_command(char *const *a, char *const *b)
{
	while (same_text(*a, *b)) {
		a++;
		b++;
	}
	return !*a && !*b;
}

static bool same_chip(const char *a, const char *b)
{
	/* A line without a chip is looked for on all of them. */
	return !a || !b || same_text(after_word(a, "/dev/") ?: a, after_word(b, "/dev/") ?: b);
}

static bool same_signal(const struct quarch_wiring *a, const struct quarch_wiring *b)
{
	for (const char *const *ours = a->signals; *ours; ours++) {
		for (const char *const *theirs = b->signals; *theirs; theirs++) {
			if (strcasecmp(*ours, *theirs) == 0)
				return true;
		}
	}
	return false;
}

/* A module sits in front of one drive. Only the array controller above it can be shared. */
static bool same_module(const struct quarch_wiring *a, const struct quarch_wiring *b)
{
	return same_text(a->target, b->target) && a->tcp_port == b->tcp_port &&
	       (a->array_port == b->array_port || !a->array_port || !b->array_port);
}

static bool same_gpio(const struct line_wiring *a, const struct line_wiring *b)
{
	return same_chip(a->chip, b->chip) &&
	       (a->name || b->name ? same_text(a->name, b->name) : a->offset == b->offset);
}

/* Names what two lines have in common and must not; or returns NULL. */
static const char *shared_part(const struct line_wiring *a, const struct line_wiring *b,
			       bool may_share_module)
{
	if (a->back_end != b->back_end)
		return NULL;
	if (a->back_end == LINE_BY_GPIO && same_gpio(a, b))
		return "line";
	if (a->back_end == LINE_BY_COMMAND && (same_command(a->on_command, b->on_command) ||
					       same_command(a->off_command, b->off_command)))
		return "command";
	if (a->back_end != LINE_BY_QUARCH || !same_module(&a->quarch, &b->quarch))
		return NULL;
	if (a->quarch.array_port != b->quarch.array_port)
		return "array controller, and only one of the two has an \"array_port\"";
	if (!may_share_module)
		return "Quarch module";
	return same_signal(&a->quarch, &b->quarch) ? "signal" : NULL;
}

bool slots_share_supply(const struct slot *a, const struct slot *b)
{
	return a->shared_supply && b->shared_supply &&
	       same_word(a->shared_supply, b->shared_supply);
}

/* An idle neighbour may assert a shared PLA# too, and would be taken for the drive under test. */
static bool may_come_with_supply(const struct slot *slot, enum line line, const struct slot *other,
				 enum line theirs)
{
	const struct line_wiring *wiring = &slot->wiring.lines[line];

	return other != slot && line == theirs && line != LINE_PLA &&
	       wiring->quarch.array_port == other->wiring.lines[theirs].quarch.array_port;
}

static int check_lines(struct document *document, const struct node *map, const struct slot *slot,
		       const struct slot *other)
{
	bool on_one_supply = other == slot || slots_share_supply(slot, other);

	for (int line = 0; line < LINE_COUNT; line++) {
		const struct line_wiring *wiring = &slot->wiring.lines[line];

		for (int theirs = 0; theirs < (other == slot ? line : LINE_COUNT); theirs++) {
			const char *thing =
				shared_part(wiring, &other->wiring.lines[theirs], on_one_supply);
			bool may_share = may_come_with_supply(slot, line, other, theirs);

			if (thing && !(may_share && on_one_supply))
				return refuse(
					document, node_near(map, line_key(line)),
					"\"%s\" of slot %s has the same %s, so each would disturb "
					"the other; give each its own%s",
					line_key(theirs), quoted(other->name).text, thing,
					may_share
						? ", or give both slots one shared_supply, such as "
						  "shared_supply: backplane, and they take turns"
						: "");
		}
	}
	return 0;
}

/* The kernel names an MCTP interface after the I2C bus that it runs on. */
static const char *bus_of(const struct management_wiring *wiring, bool by_interface)
{
	const char *name = by_interface ? wiring->interface : wiring->i2c_path;

	return name ? after_word(name, by_interface ? "mctpi2c" : "/dev/i2c-") ?: name : NULL;
}

static bool same_bus(const struct management_wiring *a, const struct management_wiring *b)
{
	if (a->back_end == MANAGEMENT_AARDVARK && b->back_end == MANAGEMENT_AARDVARK)
		return a->aardvark == b->aardvark;
	return same_text(a->queue_path, b->queue_path) ||
	       same_text(bus_of(a, false), bus_of(b, false)) ||
	       same_text(bus_of(a, false), bus_of(b, true)) ||
	       same_text(bus_of(a, true), bus_of(b, false)) ||
	       same_text(bus_of(a, true), bus_of(b, true));
}

const char *slots_shared_part(const struct slot *a, const struct slot *b)
{
	const struct management_wiring *management = &a->wiring.management;

	if (slots_share_supply(a, b))
		return "a supply";
	if (a->kind != SLOT_HARDWARE || b->kind != SLOT_HARDWARE ||
	    !same_bus(management, &b->wiring.management))
		return NULL;
	return management->back_end == MANAGEMENT_AARDVARK ? "an Aardvark" : "an SMBus";
}

/* A device that is behind no mux hears all that is sent to those that are. */
static bool hear_each_other(const struct management_wiring *a, const struct management_wiring *b)
{
	/* With only their queue in common, they are on two channels of a mux that the kernel owns.
	 */
	if (a->i2c_path && b->i2c_path && !same_text(a->i2c_path, b->i2c_path))
		return false;
	return !a->mux_address || !b->mux_address ||
	       (a->mux_address == b->mux_address && a->mux_channel == b->mux_channel);
}

static int check_addresses(struct document *document, const struct node *map,
			   const struct management_wiring *ours, const struct slot *other)
{
	const struct management_wiring *theirs = &other->wiring.management;
	bool same_endpoint = ours->endpoint_address == theirs->endpoint_address;

	if (!hear_each_other(ours, theirs) ||
	    !(same_endpoint || (ours->fru_address && ours->fru_address == theirs->fru_address)))
		return 0;
	return refuse(
		document, map,
		"slot %s has its %s at 0x%02x on the same wires, so both would answer; give each "
		"its own channel, as in mux: {address: 0x70, channel: 1}, or its own \"%s\"",
		quoted(other->name).text, same_endpoint ? "endpoint" : "FRU device",
		same_endpoint ? ours->endpoint_address : ours->fru_address,
		same_endpoint ? "address" : "fru");
}

static int check_drive(struct document *document, const struct node *drive,
		       const struct wiring *wiring, const struct slot *other)
{
	for (int i = 0; i < wiring->function_count; i++) {
		for (int k = 0; k < other->wiring.function_count; k++) {
			if (same_text(wiring->pci[i], other->wiring.pci[k]))
				return refuse(
					document, node_item(node_near(drive, "pci"), (size_t)i),
					"slot %s already has %s; give each slot its own drive",
					quoted(other->name).text, wiring->pci[i]);
		}
	}
	if (same_text(wiring->serial, other->wiring.serial))
		return refuse(document, node_near(drive, "serial"),
			      "slot %s already has this drive; list all of its functions under one "
			      "\"pci\"",
			      quoted(other->name).text);
	return 0;
}

static int check_pair(struct document *document, const struct node *map, const struct slot *slot,
		      const struct slot *other)
{
	const struct wiring *ours = &slot->wiring;
	const struct wiring *theirs = &other->wiring;

	/* Some file systems take no notice of letter case. */
	if (strcasecmp(slot->name, other->name) == 0)
		return refuse(document, node_near(map, "name"),
			      "there is already a slot %s; give each its own name",
			      quoted(other->name).text);
	if (slot->kind != SLOT_HARDWARE || other->kind != SLOT_HARDWARE)
		return 0;
	if (check_drive(document, node_near(map, "drive"), ours, other) < 0)
		return -1;
	if (same_bus(&ours->management, &theirs->management) &&
	    check_addresses(document, node_near(map, "management"), &ours->management, other) < 0)
		return -1;
	if (ours->sampler_cpu >= 0 && ours->sampler_cpu == theirs->sampler_cpu &&
	    !slots_shared_part(slot, other))
		return refuse(
			document, node_near(node_near(map, "sampler"), "cpu"),
			"slot %s samples on the same processor, so each would pause the other; "
			"give each its own",
			quoted(other->name).text);
	return check_lines(document, map, slot, other);
}

int sharing_check(struct document *document, const struct node *map, const struct slot *slots,
		  size_t index)
{
	const struct slot *slot = &slots[index];

	for (const struct slot *other = slots; other < slot; other++) {
		if (check_pair(document, map, slot, other) < 0)
			return -1;
	}
	return slot->kind != SLOT_HARDWARE ? 0 : check_lines(document, map, slot, slot);
}

/* A misspelt name would let two slots on one supply run at once. */
static int check_supply(struct document *document, const struct node *map,
			const struct bench *bench, const struct slot *slot)
{
	struct guess guess = { .typed = slot->shared_supply, .too_many = true };

	for (const struct slot *other = bench->slots; other < bench->slots + bench->slot_count;
	     other++) {
		if (other == slot || !other->shared_supply)
			continue;
		if (slots_share_supply(slot, other))
			return 0;
		guess_offer(&guess, other->shared_supply);
	}
	return refuse(
		document, node_near(map, "shared_supply"), "no other slot is on the supply %s; %s",
		quoted(slot->shared_supply).text,
		guess_advice(&guess,
			     "name it in the slot of every drive that it feeds, or remove this")
			.text);
}

int sharing_find_neighbours(struct document *document, const struct node *map, struct bench *bench,
			    size_t index)
{
	struct slot *slot = &bench->slots[index];
	struct neighbour *neighbours;

	if (slot->shared_supply && check_supply(document, map, bench, slot) < 0)
		return -1;
	if (slot->kind != SLOT_HARDWARE)
		return 0;
	neighbours = pool_alloc(&document->pool, bench->slot_count, sizeof(*neighbours));
	slot->wiring.neighbours = neighbours;
	for (const struct slot *other = bench->slots; other < bench->slots + bench->slot_count;
	     other++) {
		if (other != slot && other->kind == SLOT_HARDWARE && slots_shared_part(slot, other))
			neighbours[slot->wiring.neighbour_count++] = (struct neighbour){
				.name = other->name,
				.wiring = &other->wiring,
				.shares_supply = slots_share_supply(slot, other),
				.shares_bus = same_bus(&slot->wiring.management,
						       &other->wiring.management),
			};
	}
	return 0;
}
