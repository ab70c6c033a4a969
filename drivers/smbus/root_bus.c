#include "drivers/smbus/root_bus.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MCTP_PREFIX "mctpi2c"
/* The vendor's library gives a port 15 bits, and a unique ID has ten digits. */
#define LAST_AARDVARK_PORT 0x7fff

/* The kernel names an MCTP interface after the I2C bus that it runs on. */
static struct path bus_folder(const struct host *host, const struct management_wiring *wiring)
{
	char node[PATH_MAX];

	if (wiring->interface && strncmp(wiring->interface, MCTP_PREFIX, strlen(MCTP_PREFIX)) == 0)
		return path_of("%s/bus/i2c/devices/i2c-%s", host->sys,
			       wiring->interface + strlen(MCTP_PREFIX));
	if (wiring->i2c_path && realpath(wiring->i2c_path, node))
		return path_of("%s/bus/i2c/devices/%s", host->sys, path_last_part(node));
	return (struct path){ "" };
}

struct attribute root_bus_of(const struct host *host, const struct management_wiring *wiring)
{
	struct attribute root = { "" };
	char folder[PATH_MAX];

	if (!realpath(bus_folder(host, wiring).text, folder))
		return root;
	/* In sysfs, a channel's folder lies in that of its parent bus. */
	while (*folder && path_exists(path_of("%s/mux_device", folder)))
		folder[path_last_part(folder) - folder - 1] = '\0';
	snprintf(root.text, sizeof(root.text), "%.32s", path_last_part(folder));
	return root;
}

bool root_bus_is_shared(const struct host *host, const struct management_wiring *a,
			const struct management_wiring *b)
{
	if (a->back_end == MANAGEMENT_AARDVARK && b->back_end == MANAGEMENT_AARDVARK)
		return a->aardvark == b->aardvark ||
		       (a->aardvark > LAST_AARDVARK_PORT) != (b->aardvark > LAST_AARDVARK_PORT);

	struct attribute root = root_bus_of(host, a);

	return *root.text && attribute_is(root_bus_of(host, b), root.text);
}
