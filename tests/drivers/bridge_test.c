#include "drivers/vfio/bridge.h"
#include "harness/util/bytes.h"
#include "tests/drivers/fake_host.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define PORT "0000:00:1c.0"
#define EXPRESS 0x40
#define ERRORS 0x100
#define FORMER_MASK PCI_ERR_UNC_ECRC

/* Puts a root port with AER above function 0000:05:00.0, and returns its registers. */
static struct config_space root_port(const struct host *host, uint16_t link_status)
{
	uint8_t config[PCI_CFG_SPACE_EXP_SIZE] = { 0 };

	put_le16(config + PCI_STATUS, PCI_STATUS_CAP_LIST);
	config[PCI_CAPABILITY_LIST] = EXPRESS;
	config[EXPRESS] = PCI_CAP_ID_EXP;
	put_le16(config + EXPRESS + PCI_EXP_FLAGS, PCI_EXP_TYPE_ROOT_PORT << 4);
	put_le16(config + EXPRESS + PCI_EXP_LNKSTA, link_status);
	put_le32(config + ERRORS, PCI_EXT_CAP_ID_ERR);
	put_le32(config + ERRORS + PCI_ERR_UNCOR_MASK, FORMER_MASK);
	fake_file("sys/devices/" PORT "/0000:05:00.0/class", "0x010802\n");
	test_write_bytes("sys/devices/" PORT "/config", config, sizeof(config));
	fake_link("sys/bus/pci/devices/" PORT, "../../../devices/" PORT);
	fake_link("sys/bus/pci/devices/0000:05:00.0", "../../../devices/" PORT "/0000:05:00.0");
	return config_open(host, PORT);
}

TEST(the_errors_of_a_cut_are_masked_until_the_last_function_lets_go)
{
	struct host host = fake_host();
	struct config_space port = root_port(&host, PCI_EXP_LNKSTA_DLLLA);
	struct bridge first = { 0 };
	struct bridge second = { 0 };

	bridge_open(&first, &host, "0000:05:00.0");
	bridge_open(&second, &host, "0000:05:00.0");
	bridge_close(&second);
	ck_assert(config_read(port, ERRORS + PCI_ERR_UNCOR_MASK, 4) & PCI_ERR_UNC_SURPDN);
	bridge_close(&first);
	ck_assert_uint_eq(config_read(port, ERRORS + PCI_ERR_UNCOR_MASK, 4), FORMER_MASK);
}

TEST_EACH(a_link_counts_as_down_only_on_a_port_that_has_shown_it_up, 2)
{
	struct host host = fake_host();
	struct config_space port = root_port(&host, _i ? PCI_EXP_LNKSTA_DLLLA : 0);
	struct bridge bridge = { 0 };

	bridge_open(&bridge, &host, "0000:05:00.0");
	ck_assert(!bridge_link_is_down(&bridge));
	config_write(port, EXPRESS + PCI_EXP_LNKSTA, 2, 0);
	ck_assert_int_eq(bridge_link_is_down(&bridge), _i);
	bridge_close(&bridge);
}

TEST(a_list_of_capabilities_that_loops_is_given_up)
{
	struct host host = fake_host();
	struct config_space port = root_port(&host, 0);

	config_write(port, EXPRESS + PCI_CAP_LIST_NEXT, 1, EXPRESS);
	config_write(port, ERRORS, 4, PCI_EXT_CAP_ID_ERR | ERRORS << 20);
	ck_assert_uint_eq(config_find(port, PCI_CAP_ID_MSIX), 0);
	ck_assert_uint_eq(config_find_extended(port, PCI_EXT_CAP_ID_DPC), 0);
}
