#include <linux/pci_regs.h>
#include <unistd.h>

#include "drivers/hardware_rig.h"
#include "drivers/host/slot_lock.h"
#include "harness/util/memory.h"
#include "tests/drivers/fake_host.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define UNTOUCHED "(null)\n"

/* Ready for VFIO in every way, except that there is no kernel behind /dev/vfio. */
static struct host host_with_vfio(void)
{
	static const uint8_t config[PCI_CFG_SPACE_SIZE] = { 0x4d, 0x14 };
	struct host host = fake_host();

	test_write_bytes(FAKE_FUNCTION "/config", config, sizeof(config));
	fake_file(FAKE_FUNCTION "/driver_override", UNTOUCHED);
	fake_file(FAKE_FUNCTION "/d3cold_allowed", "1\n");
	fake_file(FAKE_FUNCTION "/power/control", "auto\n");
	fake_file(FAKE_FUNCTION "/iommu_group/type", "DMA\n");
	fake_file("sys/bus/pci/drivers/nvme/unbind", "");
	fake_file("sys/bus/pci/drivers/vfio-pci/bind", "");
	return host;
}

static const char *text_of(const char *name)
{
	return test_read(test_path("%s", name), NULL);
}

static const char *refusal(const struct host *host, const struct wiring *wiring)
{
	struct problem *problem = test_keep(must_alloc(1, sizeof(*problem)));

	ck_assert_ptr_null(hardware_rig_open_on(host, wiring, problem));
	return problem->text;
}

static void assert_drive_untouched(void)
{
	ck_assert_str_eq(text_of(FAKE_FUNCTION "/driver_override"), UNTOUCHED);
	ck_assert_str_eq(text_of("sys/bus/pci/drivers/nvme/unbind"), "");
}

TEST(a_second_run_on_a_slot_is_told_who_holds_it)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();
	struct problem problem;
	struct path holder = path_of("another run, process %d;", getpid());
	int lock = slot_lock_take(&host, FAKE_ADDRESS, &problem);

	ck_assert_int_ge(lock, 0);
	assert_contains(refusal(&host, &wiring), holder.text);
	assert_drive_untouched();
	ck_assert_int_ge(slot_lock_take(&host, "0000:04:00.0", &problem), 0);
	close(lock);
	ck_assert_int_ge(slot_lock_take(&host, FAKE_ADDRESS, &problem), 0);
}

TEST(a_lock_never_overwrites_the_file_behind_a_link)
{
	struct host host = fake_host();
	struct problem problem;

	fake_file("precious", "data");
	fake_link("locks/lastgasp-" FAKE_ADDRESS ".lock", "../precious");
	ck_assert_int_eq(slot_lock_take(&host, FAKE_ADDRESS, &problem), -1);
	ck_assert_int_eq(link(test_path("precious"), test_path("locks/lastgasp-0000:04:00.0.lock")),
			 0);
	ck_assert_int_eq(slot_lock_take(&host, "0000:04:00.0", &problem), -1);
	ck_assert_str_eq(text_of("precious"), "data");
}

TEST(a_drive_in_use_is_refused_before_any_power_command_runs)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();
	char *const touch[] = { (char *)"touch", (char *)test_path("ran"), NULL };

	wiring.lines[LINE_MAIN_POWER] = (struct line_wiring){ .back_end = LINE_BY_COMMAND,
							      .on_command = touch,
							      .off_command = touch,
							      .command_timeout_ns = 60 * NS_PER_S };
	fake_file("proc/self/mountinfo", "30 25 259:2 / /data rw - xfs none rw\n");
	assert_contains(refusal(&host, &wiring), "is mounted on /data");
	ck_assert(!test_exists(test_path("ran")));
	assert_drive_untouched();
}

TEST(a_failure_after_binding_undoes_the_binding_and_the_lock)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();
	struct problem problem;

	assert_contains(refusal(&host, &wiring), "/vfio/vfio: No such file");
	ck_assert_str_eq(text_of("sys/bus/pci/drivers/vfio-pci/bind"), FAKE_ADDRESS "\n");
	ck_assert_str_eq(text_of(FAKE_FUNCTION "/driver_override"), "\n");
	ck_assert_str_eq(text_of(FAKE_FUNCTION "/d3cold_allowed"), "1\n");
	ck_assert_str_eq(text_of(FAKE_FUNCTION "/power/control"), "auto\n");
	ck_assert_int_ge(slot_lock_take(&host, FAKE_ADDRESS, &problem), 0);
}

TEST(no_iommu_mode_needs_the_consent_of_both_the_bench_and_the_host)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();

	fake_file(FAKE_FUNCTION "/iommu_group/name", "vfio-noiommu\n");
	assert_contains(refusal(&host, &wiring), "`no_iommu: true`");
	wiring.no_iommu = true;
	assert_contains(refusal(&host, &wiring), "CONFIG_VFIO_NOIOMMU");
	fake_file("sys/module/vfio/parameters/enable_unsafe_noiommu_mode", "N\n");
	assert_contains(refusal(&host, &wiring), "run echo 1 >");
	assert_drive_untouched();
}

TEST(a_host_that_the_survey_finds_unfit_is_refused_before_the_drive_is_touched)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();

	fake_link(FAKE_FUNCTION "/iommu_group/devices/0000:00:17.0/driver", "../ahci");
	assert_contains(refusal(&host, &wiring), "group with 0000:00:17.0 (ahci)");
	wiring.pci[0] = "10000:01:00.0";
	assert_contains(refusal(&host, &wiring), "turn VMD off");
	assert_drive_untouched();
}

TEST(a_wrong_address_or_a_silent_drive_is_named)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();

	fake_file(FAKE_FUNCTION "/config", "\xff\xff\xff\xff\xff\xff\xff\xff");
	assert_contains(refusal(&host, &wiring), "configuration space of " FAKE_ADDRESS);
	wiring.pci[0] = "0000:09:00.0";
	assert_contains(refusal(&host, &wiring), "no PCI device at 0000:09:00.0");
}

TEST(a_wrong_line_adapter_or_processor_is_refused_before_the_drive_is_touched)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();

	wiring.management.back_end = MANAGEMENT_I2C_DEV;
	wiring.management.i2c_path = test_path("dev/i2c-7");
	assert_contains(refusal(&host, &wiring), "modprobe i2c-dev");
	fake_file("dev/i2c-7", "");
	assert_contains(refusal(&host, &wiring), "is not an I2C adapter");
	wiring.sampler_cpu = 1023;
	assert_contains(refusal(&host, &wiring), "processor 1023");
	wiring.lines[LINE_PLN] = (struct line_wiring){ .back_end = LINE_BY_GPIO, .chip = "relays" };
	assert_contains(refusal(&host, &wiring), "PLN#: there is no GPIO chip relays");
	assert_drive_untouched();
}

static struct wiring other_slot(void)
{
	return (struct wiring){ .pci = { "0000:04:00.0" },
				.function_count = 1,
				.serial = "SYSTEM" };
}

TEST(a_neighbour_on_the_supply_that_is_in_use_refuses_the_slot_before_any_power_command)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();
	struct wiring other = other_slot();
	struct neighbour neighbour = { "bay1", &other, .shares_supply = true };
	char *const touch[] = { (char *)"touch", (char *)test_path("ran"), NULL };
	struct problem problem;
	int lock = slot_lock_take(&host, other.pci[0], &problem);

	wiring.neighbours = &neighbour;
	wiring.neighbour_count = 1;
	wiring.lines[LINE_MAIN_POWER] = (struct line_wiring){ .back_end = LINE_BY_COMMAND,
							      .on_command = touch,
							      .off_command = touch,
							      .command_timeout_ns = 60 * NS_PER_S };
	assert_contains(
		refusal(&host, &wiring),
		"slot \"bay1\" is on the same supply, and 0000:04:00.0 is in use by another run");
	close(lock);
	assert_contains(refusal(&host, &wiring),
			"same supply, and the drive at 0000:04:00.0 counts as in use");
	ck_assert(!test_exists(test_path("ran")));
	assert_drive_untouched();

	neighbour = (struct neighbour){ "bay1", &other, .shares_bus = true };
	assert_contains(refusal(&host, &wiring), "/vfio/vfio: No such file");
}

static struct management_wiring fake_bus(int number, const char *parent)
{
	struct path folder = path_of("sys/devices/%s/i2c-%d", parent, number);

	fake_file(path_of("%s/%s", folder.text, *parent ? "mux_device" : "name").text, "");
	fake_link(path_of("sys/bus/i2c/devices/i2c-%d", number).text, test_path("%s", folder.text));
	fake_file(path_of("dev/i2c-%d", number).text, "");
	return (struct management_wiring){ .back_end = MANAGEMENT_I2C_DEV,
					   .i2c_path = test_path("dev/i2c-%d", number) };
}

TEST(buses_under_one_adapter_are_shared_through_any_number_of_the_kernels_muxes)
{
	struct host host = host_with_vfio();
	struct wiring wiring = fake_wiring();
	struct wiring other = other_slot();
	struct problem problem;

	fake_bus(3, "");
	wiring.management = fake_bus(9, "i2c-3");
	other.management = fake_bus(4, "");
	ck_assert_ptr_null(hardware_rig_shared_part_on(&host, &wiring, &other));
	fake_bus(10, "i2c-3");
	other.management = fake_bus(11, "i2c-3/i2c-10");
	ck_assert_pstr_eq(hardware_rig_shared_part_on(&host, &wiring, &other), "an SMBus");
	other.management = (struct management_wiring){ .back_end = MANAGEMENT_KERNEL_MCTP,
						       .interface = "mctpi2c10" };
	ck_assert_pstr_eq(hardware_rig_shared_part_on(&host, &wiring, &other), "an SMBus");

	ck_assert_int_ge(slot_lock_take(&host, "i2c-3", &problem), 0);
	assert_contains(refusal(&host, &wiring), "i2c-3 is in use by another run");
}

TEST(an_aardvark_by_port_and_by_id_and_an_iommu_group_count_as_shared)
{
	struct host host = fake_host();
	struct wiring wiring = fake_wiring();
	struct wiring other = other_slot();

	wiring.management =
		(struct management_wiring){ .back_end = MANAGEMENT_AARDVARK, .aardvark = 0 };
	other.management = (struct management_wiring){ .back_end = MANAGEMENT_AARDVARK,
						       .aardvark = 2237000111 };
	ck_assert_pstr_eq(hardware_rig_shared_part_on(&host, &wiring, &other),
			  "what may be one Aardvark");
	other.management.aardvark = 1;
	fake_link(FAKE_FUNCTION "/iommu_group", "../../groups/7");
	ck_assert_ptr_null(hardware_rig_shared_part_on(&host, &wiring, &other));
	fake_link("sys/bus/pci/devices/0000:04:00.0/iommu_group", "../../groups/7");
	ck_assert_pstr_eq(hardware_rig_shared_part_on(&host, &wiring, &other), "an IOMMU group");
}
