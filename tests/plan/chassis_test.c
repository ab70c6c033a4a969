#include "tests/plan/loading.h"

#define BAY0 "slots:\n- name: bay0\n  drive: {pci: '03:00.0', serial: S1}\n"
#define BAY1 "- name: bay1\n  drive: {pci: '04:00.0', serial: S2}\n"
#define SUPPLY "  shared_supply: backplane\n"
#define RELAY "  power: {gpio: 0, line: 1, active: low}\n"
#define CHANNEL(bus, mux, number) \
	"  management: {" bus ", mux: {address: " mux ", channel: " number "}}\n"
#define CURE                                                                            \
	", so each would disturb the other; give each its own, or give both slots one " \
	"shared_supply, such as shared_supply: backplane, and they take turns"

static const struct {
	const char *text;
	const char *part;
	bool shares_bus;
} pairs[] = {
	{ BAY0 RELAY SUPPLY BAY1 RELAY SUPPLY, "a supply", false },
	{ BAY0 RELAY SUPPLY BAY1 SUPPLY, "a supply", false },
	{ BAY0
	  "  power: {quarch: a, signal: 12V}\n  perst: {quarch: a, signal: PERST}\n" SUPPLY BAY1
	  "  power: {quarch: a, signal: 12V}\n  perst: {quarch: a, signal: PERST}\n" SUPPLY,
	  "a supply", false },
	{ BAY0 CHANNEL("aardvark: 0", "0x70", "0") BAY1 CHANNEL("aardvark: 0", "0x70", "1"),
	  "an Aardvark", true },
	{ BAY0 CHANNEL("i2c: 3", "0x70", "0") "  sampler: {cpu: 1}\n" BAY1 CHANNEL(
		  "i2c: 3", "0x71", "0") "  sampler: {cpu: 1}\n",
	  "an SMBus", true },
	{ BAY0 "  management: {i2c: 3}\n" BAY1 "  management: {i2c: 3, address: 0x1e}\n",
	  "an SMBus", true },
	{ BAY0 CHANNEL("aardvark: 0", "0x70", "0") BAY1 CHANNEL("aardvark: 1", "0x70", "0"), NULL,
	  false },
};

TEST_EACH(slots_that_share_a_supply_a_bus_or_an_adapter_are_neighbours, COUNT_OF(pairs))
{
	const struct slot *slots = bench_from_bytes(text_bytes(pairs[_i].text))->slots;

	ck_assert_pstr_eq(slots_shared_part(&slots[0], &slots[1]), pairs[_i].part);
	for (int i = 0; i < 2; i++) {
		const struct neighbour *neighbour = slots[i].wiring.neighbours;

		ck_assert_uint_eq(slots[i].wiring.neighbour_count, pairs[_i].part != NULL);
		if (!pairs[_i].part)
			continue;
		ck_assert_ptr_eq(neighbour->wiring, &slots[1 - i].wiring);
		ck_assert(neighbour->shares_bus == pairs[_i].shares_bus);
		ck_assert(neighbour->shares_supply != pairs[_i].shares_bus);
	}
}

static const struct refusal mistakes[] = {
	{ BAY0 RELAY BAY1 RELAY, "f.yaml:7:10: \"power\" of slot \"bay0\" has the same line" CURE },
	{ BAY0 RELAY SUPPLY BAY1 RELAY,
	  "f.yaml:8:10: \"power\" of slot \"bay0\" has the same line" CURE },
	{ BAY0 "  power: {on: [a], off: [b]}\n" BAY1 "  power: {on: [a], off: [b]}",
	  "f.yaml:7:10: \"power\" of slot \"bay0\" has the same command" CURE },
	{ BAY0 "  perst: {quarch: a, signal: PERST}\n" BAY1 "  perst: {quarch: a, signal: PERST}",
	  "f.yaml:7:10: \"perst\" of slot \"bay0\" has the same Quarch module" CURE },
	{ BAY0 RELAY SUPPLY BAY1 "  pln: {gpio: 0, line: 1, active: low}\n" SUPPLY,
	  "f.yaml:8:8: \"power\" of slot \"bay0\" has the same line, so each would disturb the "
	  "other; give each its own" },
	{ BAY0 "  pla: {gpio: 0, line: 1, active: low}\n" SUPPLY BAY1
	       "  pla: {gpio: 0, line: 1, active: low}\n" SUPPLY,
	  "f.yaml:8:8: \"pla\" of slot \"bay0\" has the same line, so each would disturb the "
	  "other; give each its own" },
	{ BAY0 SUPPLY BAY1 "  shared_supply: backplain",
	  "f.yaml:4:18: no other slot is on the supply \"backplane\"; did you mean "
	  "\"backplain\"?" },
	{ BAY0 SUPPLY BAY1, "f.yaml:4:18: no other slot is on the supply \"backplane\"; name it in "
			    "the slot of every drive that it feeds, or remove this" },
	{ BAY0 CHANNEL("i2c: 3", "0x70", "0") BAY1 CHANNEL("i2c: 3", "0x70", "0"),
	  "f.yaml:7:15: slot \"bay0\" has its endpoint at 0x1d on the same wires, so both would "
	  "answer; give each its own channel, as in mux: {address: 0x70, channel: 1}, or its own "
	  "\"address\"" },
	{ BAY0 "  management: {i2c: /dev/i2c-3}\n" BAY1 "  management: {mctp: mctpi2c3}",
	  "f.yaml:7:15: slot \"bay0\" has its endpoint at 0x1d on the same wires, so both would "
	  "answer; give each its own channel, as in mux: {address: 0x70, channel: 1}, or its own "
	  "\"address\"" },
	{ BAY0 "  management: {aardvark: 0, fru: 0x53}\n" BAY1
	       "  management: {aardvark: 0, fru: 0x53, address: 0x1e}",
	  "f.yaml:7:15: slot \"bay0\" has its FRU device at 0x53 on the same wires, so both would "
	  "answer; give each its own channel, as in mux: {address: 0x70, channel: 1}, or its own "
	  "\"fru\"" },
};

TEST_EACH(what_cannot_be_shared_or_was_not_declared_is_refused_with_its_cure, COUNT_OF(mistakes))
{
	assert_bench_refused(mistakes[_i]);
}
