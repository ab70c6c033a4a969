/* Finds the GPIO line that a bench names, and requests it. */
#pragma once

#include "drivers/host/sysfs.h"
#include "drivers/lines/gpio_library.h"
#include "drivers/wiring.h"

struct gpio_place {
	struct path chip;
	unsigned offset;
};

/* Changes nothing. */
int gpio_find(const struct host *host, const struct line_wiring *wiring, struct gpio_place *place,
	      struct problem *problem);

/* An input, or an output that starts at `first_level`. */
struct gpio *gpio_open(const struct gpio_place *place, const struct line_wiring *wiring,
		       bool output, bool first_level, struct problem *problem);

/* Whether an output, now at `level`, can be written in about the time of a few register reads. */
bool gpio_is_quick(const struct host *host, const struct gpio_place *place, struct gpio *gpio,
		   bool level);

#define GPIO_QUICK_NS (25 * NS_PER_US)
