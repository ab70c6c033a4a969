#include "tests/plan/loading.h"

#define BAY0 "slots:\n- name: bay0\n  drive: {pci: '03:00.0', serial: S1}\n"
#define BAY1 "- name: bay1\n  drive: {pci: '04:00.0', serial: S2}\n"

TEST(a_bare_slot_has_defaults_and_no_wires)
{
	const struct slot *slot = slot_from(BAY0);

	ck_assert_int_eq(slot->kind, SLOT_HARDWARE);
	ck_assert_int_eq(slot->wiring.function_count, 1);
	ck_assert_str_eq(slot->wiring.pci[0], "0000:03:00.0");
	ck_assert_str_eq(slot->wiring.serial, "S1");
	ck_assert_int_eq(slot->wiring.management.back_end, MANAGEMENT_NONE);
	for (int line = 0; line < LINE_COUNT; line++)
		ck_assert_int_eq(slot->wiring.lines[line].back_end, LINE_NOT_WIRED);
	ck_assert_uint_eq(slot->scratch.nsid, 0);
	ck_assert_int_eq(slot->off_time_ns, 2 * NS_PER_S);
	ck_assert_int_eq(slot->return_timeout_ns, 30 * NS_PER_S);
	ck_assert_int_eq(slot->give_up_ns, 0);
	ck_assert_int_eq(slot->wiring.slack.relay_ns, 50 * NS_PER_MS);
	ck_assert_int_eq(slot->wiring.slack.adapter_ns, 10 * NS_PER_MS);
	ck_assert_int_eq(slot->wiring.slack.line_ns, 200 * NS_PER_US);
	ck_assert_int_eq(slot->wiring.slack.pls_entry_ns, 10 * NS_PER_MS);
	ck_assert_int_eq(slot->wiring.sampler_cpu, -1);
	ck_assert_int_eq(slot->wiring.perst_delay_ns, 100 * NS_PER_MS);
	ck_assert_int_eq(slot->declares.ish, UNDECLARED);
}

TEST(a_slot_gives_its_drive_its_limits_and_its_declarations)
{
	static const struct declarations declared = {
		.ish = DECLARED_YES,
		.media_returns = DECLARED_YES,
		.media_returns_within_ns = 80 * NS_PER_MS,
		.logs_unsafe_shutdowns = DECLARED_NO,
		.pla = DECLARED_YES,
		.epf_port_enabled = DECLARED_NO,
		.ocp = DECLARED_YES,
	};
	const struct slot *slot = slot_from(
		"slots:\n- name: bay 0\n"
		"  drive: {pci: [10000:0A:1f.7, 3:0.1], serial: 0012, no_iommu: true,\n"
		"          perst_delay: 0s, quiet_time: 250ms}\n"
		"  scratch: {namespace: 2, first_block: 0x100000000, blocks: '262144'}\n"
		"  limits: {shutdown: 1min, return: 5s}\n"
		"  slack: {relay: 0s, adapter: 5ms}\n"
		"  sampler: {cpu: 0, priority: 50}\n"
		"  declares: {ish: true, media_returns_within: 80ms, logs_unsafe_shutdowns: no,\n"
		"             pla: true, epf_port: disabled, ocp: true}\n");

	ck_assert_str_eq(slot->wiring.pci[0], "10000:0a:1f.7");
	ck_assert_str_eq(slot->wiring.pci[1], "0000:03:00.1");
	ck_assert_str_eq(slot->wiring.serial, "0012");
	ck_assert(slot->wiring.no_iommu);
	ck_assert_int_eq(slot->wiring.perst_delay_ns, 0);
	ck_assert_int_eq(slot->wiring.quiet_time_ns, 250 * NS_PER_MS);
	ck_assert_uint_eq(slot->scratch.nsid, 2);
	ck_assert_uint_eq(slot->scratch.first_block, UINT64_C(1) << 32);
	ck_assert_uint_eq(slot->scratch.blocks, 262144);
	ck_assert_int_eq(slot->give_up_ns, 60 * NS_PER_S);
	ck_assert_int_eq(slot->return_timeout_ns, 5 * NS_PER_S);
	ck_assert_int_eq(slot->wiring.slack.relay_ns, 0);
	ck_assert_int_eq(slot->wiring.slack.adapter_ns, 5 * NS_PER_MS);
	ck_assert_int_eq(slot->wiring.sampler_cpu, 0);
	ck_assert_int_eq(slot->wiring.sampler_priority, 50);
	ck_assert_mem_eq(&slot->declares, &declared, sizeof(declared));
}

TEST(a_line_is_given_by_offset_or_by_name)
{
	const struct slot *slot =
		slot_from(BAY0 "  power: {gpio: 1, line: '17', active: LOW, off_time: 3 s}\n"
			       "  pln: {line: 3V3_EACH, active: high, open_drain: true}\n");
	const struct line_wiring *power = &slot->wiring.lines[LINE_MAIN_POWER];
	const struct line_wiring *pln = &slot->wiring.lines[LINE_PLN];

	ck_assert_int_eq(power->back_end, LINE_BY_GPIO);
	ck_assert_str_eq(power->chip, "gpiochip1");
	ck_assert_uint_eq(power->offset, 17);
	ck_assert(!power->name && power->active_low && !power->open_drain);
	ck_assert_int_eq(slot->off_time_ns, 3 * NS_PER_S);
	ck_assert_str_eq(pln->name, "3V3_EACH");
	ck_assert(!pln->chip && !pln->active_low && pln->open_drain);
}

TEST(a_power_command_keeps_its_words_and_finds_its_program_beside_the_bench)
{
	const char *text = BAY0 "  power: {on: [./pdu, ON, '03', ' $x '], off: [pdu, off]}\n";
	struct problem problem;
	struct bench *bench = bench_parse("lab/f.yaml", text_bytes(text), &problem);
	const struct line_wiring *power = &bench->slots->wiring.lines[LINE_MAIN_POWER];

	ck_assert_str_eq(bench->path, "lab/f.yaml");
	ck_assert_int_eq(power->back_end, LINE_BY_COMMAND);
	ck_assert_str_eq(power->on_command[0], "lab/pdu");
	ck_assert_str_eq(power->on_command[1], "ON");
	ck_assert_str_eq(power->on_command[2], "03");
	ck_assert_str_eq(power->on_command[3], " $x ");
	ck_assert_ptr_null(power->on_command[4]);
	ck_assert_str_eq(power->off_command[0], "pdu");
	ck_assert_int_eq(power->command_timeout_ns, 10 * NS_PER_S);
	ck_assert_int_eq(bench->slots->wiring.slack.relay_ns, 500 * NS_PER_MS);
	bench_free(bench);
}

static const struct management_wiring *management_from(const char *keys)
{
	return &slot_from(text_of(BAY0 "  management: {%s}", keys))->wiring.management;
}

TEST(management_has_defaults)
{
	const struct management_wiring *wiring = management_from("i2c: 3");

	ck_assert_int_eq(wiring->back_end, MANAGEMENT_I2C_DEV);
	ck_assert_str_eq(wiring->i2c_path, "/dev/i2c-3");
	ck_assert_uint_eq(wiring->endpoint_address, 0x1d);
	ck_assert_uint_eq(wiring->host_address, 0x10);
	ck_assert_uint_eq(wiring->fru_address, 0);
	ck_assert_uint_eq(wiring->fru_offset_bytes, 1);
	ck_assert_uint_eq(wiring->endpoint_eid, 9);
	ck_assert_uint_eq(wiring->host_eid, 8);
	ck_assert_uint_eq(wiring->bus_hz, 100000);
}

TEST(the_keys_of_management_choose_its_back_end)
{
	const struct management_wiring *kernel =
		management_from("mctp: mctpi2c3, i2c: /dev/i2c-3, fru: 53h");
	const struct management_wiring *adapter =
		management_from("aardvark: 0, pull_ups: true, address: 0x3a 7-bit, bus_khz: 400, "
				"command_gap: 1ms, mux: {address: 0x70, channel: 2}");

	ck_assert_int_eq(kernel->back_end, MANAGEMENT_KERNEL_MCTP);
	ck_assert_str_eq(kernel->interface, "mctpi2c3");
	ck_assert_uint_eq(kernel->fru_address, 0x53);
	ck_assert_int_eq(adapter->back_end, MANAGEMENT_AARDVARK);
	ck_assert(adapter->pull_ups);
	ck_assert_uint_eq(adapter->endpoint_address, 0x3a);
	ck_assert_uint_eq(adapter->bus_hz, 400000);
	ck_assert_int_eq(adapter->command_gap_ns, NS_PER_MS);
	ck_assert_uint_eq(adapter->mux_address, 0x70);
	ck_assert_uint_eq(adapter->mux_channel, 2);
}

TEST(slots_may_share_a_chip_and_a_power_program)
{
	const char *text =
		BAY0 "  power: {on: [pdu, on, 1], off: [pdu, off, 1]}\n"
		     "  pln: {gpio: 0, line: 1, active: low}\n  management: {i2c: 1}\n" BAY1
		     "  power: {on: [pdu, on, 2], off: [pdu, off, 2]}\n"
		     "  pln: {gpio: 0, line: 2, active: low}\n  management: {mctp: mctpi2c2}\n";

	ck_assert_uint_eq(bench_from_bytes(text_bytes(text))->slot_count, 2);
}

static const struct refusal mistakes[] = {
	{ BAY0 "  pwoer: {}", "f.yaml:4:3: unknown key \"pwoer\"; did you mean \"power\"?" },
	{ BAY0 "  power: {gpio: 0, line: 1, active: low, off_time: 2}",
	  "f.yaml:4:52: \"2\" has no unit; write 2s or 2ms" },
	{ BAY0 "  pln: {gpio: 0, line: 1}", "f.yaml:4:8: \"pln\" has no \"active\"; add the level, "
					    "low or high, that means powered or asserted" },
	{ BAY0 "  pla: {line: 1, active: low}",
	  "f.yaml:4:15: an offset needs its chip; add one such as gpio: gpiochip0" },
	{ BAY0 "  pla: {gpio: 0, line: -1, active: low}",
	  "f.yaml:4:24: \"line\" cannot be \"-1\"; write a name, or an offset from 0 to 65535" },
	{ BAY0 "  power: {on: pdu on, off: pdu off}",
	  "f.yaml:4:15: no shell runs this command; write its words as a list, such as [pdu, on, "
	  "\"3\"]" },
	{ BAY0 "  power: {on: [a]}", "f.yaml:4:10: \"power\" has no \"off\"; add the command that "
				     "turns it off, as a list of words" },
	{ BAY0 "  power: {on: [a], off: [b], line: 3}",
	  "f.yaml:4:36: \"line\" is only for a GPIO line; remove it" },
	{ BAY0 "  management: {i2c: 3, fru: 0xA6}",
	  "f.yaml:4:29: \"0xA6\" is an 8-bit address; write the 7-bit one, 0x53" },
	{ BAY0 "  management: {i2c: 3, address: 3Ah}",
	  "f.yaml:4:33: \"3Ah\" is the 8-bit form of the usual address; write 0x1d, or "
	  "\"0x3a 7-bit\" if it really is a 7-bit address" },
	{ BAY0 "  management: {i2c: 3, address: 1d}",
	  "f.yaml:4:33: \"1d\" is not an I2C address; write one from 0x08 to 0x77" },
	{ BAY0 "  management: {i2c: 3, fru: 0x1d}",
	  "f.yaml:4:29: \"address\" and \"fru\" are both 0x1d; give each its own address" },
	{ BAY0 "  management: {fru: 0x53}",
	  "f.yaml:4:15: \"management\" names no bus; add \"i2c\", \"mctp\" or \"aardvark\"" },
	{ BAY0 "  management: {i2c: 3, pull_ups: true}",
	  "f.yaml:4:34: \"pull_ups\" is only for an Aardvark; remove it" },
	{ BAY0 "  scratch: {namespace: 1, blocks: 8}",
	  "f.yaml:4:12: \"scratch\" has no \"first_block\"; "
	  "add the first block that may be overwritten" },
	{ BAY0 "  declares: {media_after_ish: stays-awake, media_returns_within: 1s}",
	  "f.yaml:4:66: \"media_returns_within\" is only for media_after_ish: returns; remove it" },
	{ "slots: [{name: a, drive: {pci: '03:00.0'}}]",
	  "f.yaml:1:26: \"drive\" has no \"serial\"; add the drive's serial number, so that no "
	  "other "
	  "drive is ever touched" },
	{ "slots: [{name: a, drive: {pci: '03:20.0', serial: S}}]",
	  "f.yaml:1:32: \"03:20.0\" is not a PCI address; write one such as \"0000:03:00.0\"" },
	{ "slots: [{name: ../a, virtual: {}}]",
	  "f.yaml:1:16: \"../a\" cannot name a folder; use letters and digits, such as bay0" },
	{ "slots: [{name: junit.xml, virtual: {}}]",
	  "f.yaml:1:16: \"junit.xml\" is the name of a report; choose another" },
	{ BAY0 "- {name: BAY0, virtual: {}}",
	  "f.yaml:4:10: there is already a slot \"bay0\"; give each its own name" },
	{ BAY0 "- {name: b, drive: {pci: '0000:03:00.0', serial: S2}}",
	  "f.yaml:4:26: slot \"bay0\" already has 0000:03:00.0; give each slot its own drive" },
	{ BAY0 "- {name: b, drive: {pci: '03:00.1', serial: S1}}",
	  "f.yaml:4:45: slot \"bay0\" already has this drive; list all of its functions under one "
	  "\"pci\"" },
	{ BAY0 "  pln: {gpio: gpiochip0, line: 1, active: low}\n" BAY1
	       "  perst: {gpio: /dev/gpiochip0, line: 1, active: low}",
	  "f.yaml:7:10: \"pln\" of slot \"bay0\" has the same line, so each would disturb the "
	  "other; "
	  "give each its own" },
	{ BAY0 "  power: {on: [a], off: [b]}\n  aux_power: {on: [c], off: [b]}",
	  "f.yaml:5:14: \"power\" of slot \"bay0\" has the same command, so each would disturb the "
	  "other; give each its own" },
	{ BAY0 "  sampler: {cpu: 1}\n" BAY1 "  sampler: {cpu: 1}",
	  "f.yaml:7:18: slot \"bay0\" samples on the same processor, so each would pause the "
	  "other; "
	  "give each its own" },
	{ "cases: [a]",
	  "f.yaml:1:1: this is a campaign, not a bench; name a file that has \"slots\"" },
};

TEST_EACH(a_mistake_in_a_bench_gets_its_place_its_cause_and_the_fix, COUNT_OF(mistakes))
{
	assert_bench_refused(mistakes[_i]);
}
