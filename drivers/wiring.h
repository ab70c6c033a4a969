/* How a slot is wired, as its bench file says. The bench owns every string. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "drivers/rig.h"

enum line_back_end {
	LINE_NOT_WIRED,
	LINE_BY_GPIO,
	/* These two are for outputs only. */
	LINE_BY_COMMAND,
	LINE_BY_QUARCH,
};

struct quarch_wiring {
	/* The path of a serial port; or a host's name or address, if `tcp_port` is not 0. */
	const char *target;
	uint16_t tcp_port;
	/* The module's port on an array controller, or 0. */
	unsigned array_port;
	/* The module's signals that switch together. The list ends in NULL. */
	const char *const *signals;
	/* The signal is PWRDIS, which turns the drive off while it is high. */
	bool power_disable;
};

struct line_wiring {
	enum line_back_end back_end;
	/* A chip's name, label or path. NULL if `name` is to be looked for on every chip. */
	const char *chip;
	/* NULL if the line is given by `offset`. */
	const char *name;
	unsigned offset;
	bool active_low;
	bool open_drain;
	/* Argument lists that end in NULL, run with no shell. For a pin, "on" asserts it. */
	char *const *on_command;
	char *const *off_command;
	struct quarch_wiring quarch;
	/* For one external command, or one exchange with a Quarch module. */
	int64_t command_timeout_ns;
};

enum management_back_end {
	MANAGEMENT_NONE,
	MANAGEMENT_I2C_DEV,
	MANAGEMENT_KERNEL_MCTP,
	MANAGEMENT_AARDVARK,
	MANAGEMENT_VIRTUAL,
};

struct management_wiring {
	enum management_back_end back_end;
	/* /dev/i2c-N. Under kernel MCTP it is optional, and serves the FRU device. */
	const char *i2c_path;
	/* The `slave-mqueue` file; NULL to find it from the bus and the host's address. */
	const char *queue_path;
	/* Kernel MCTP: the network interface, such as mctpi2c3. */
	const char *interface;
	/* Aardvark: its port or unique ID, its library (NULL for the usual name), its pull-ups. */
	uint32_t aardvark;
	const char *library_path;
	bool pull_ups;

	/* 7-bit addresses. 0 means that there is no FRU device, or no mux. */
	uint8_t endpoint_address;
	uint8_t host_address;
	uint8_t fru_address;
	uint8_t mux_address;
	uint8_t mux_channel;
	uint8_t fru_offset_bytes;
	uint8_t endpoint_eid;
	uint8_t host_eid;
	uint32_t bus_hz;
	/* The least time between a response and the next request. */
	int64_t command_gap_ns;
};

#define DEFAULT_PLS_ENTRY_NS 10000000

/* The longest delays that the bench admits to. */
struct slack {
	/* From the end of a command until its rail, or the pin that it switches, has changed. */
	int64_t relay_ns;
	/* Between a byte on the SMBus and the host's timestamp for it. */
	int64_t adapter_ns;
	/* Between a level at the drive's pin and the host's timestamp for it. */
	int64_t line_ns;
	/* Allowed from PLN# to a processing state, where no PLA# shows it. */
	int64_t pls_entry_ns;
	/* The bench gave `pls_entry`, so a drive can be failed by it. */
	bool pls_entry_given;
};

/* Another real slot of the bench, with which this one takes turns. */
struct neighbour {
	const char *name;
	const struct wiring *wiring;
	/* This slot's rails or pins reach that drive too. */
	bool shares_supply;
	/* The bench names the same bus or the same adapter for both. */
	bool shares_bus;
};

struct wiring {
	/* As 0000:03:00.0. */
	const char *pci[RIG_MAX_FUNCTIONS];
	int function_count;
	const char *serial;
	/* Allows VFIO's no-IOMMU mode, in which a faulty drive can write anywhere in the host. */
	bool no_iommu;
	/* How long PERST# stays asserted once main power is up; 0 to leave it alone. */
	int64_t perst_delay_ns;
	/* How long the drive's registers are left alone after a reset or power-on. */
	int64_t quiet_time_ns;
	struct management_wiring management;
	struct line_wiring lines[LINE_COUNT];
	struct slack slack;
	/* The processor for the sampling thread, or -1; its real-time priority, or 0. */
	int sampler_cpu;
	int sampler_priority;
	const struct neighbour *neighbours;
	size_t neighbour_count;
};

/* The longest time that the bench allows for switching an output, the hold of PERST# included. */
static inline int64_t wiring_switch_time_ns(const struct wiring *wiring, enum line line)
{
	const struct line_wiring *perst = &wiring->lines[LINE_PERST];
	int64_t own_ns = wiring->lines[line].command_timeout_ns;

	if (line != LINE_MAIN_POWER || perst->back_end == LINE_NOT_WIRED || !wiring->perst_delay_ns)
		return own_ns;
	return own_ns + wiring->slack.relay_ns + wiring->perst_delay_ns +
	       2 * (perst->command_timeout_ns + wiring->slack.relay_ns + wiring->slack.line_ns);
}
