#include "drivers/lines/gpio_library.h"

#if GPIOD_MAJOR == 1

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>

#include "harness/util/memory.h"
#include "harness/util/span.h"

struct gpio {
	struct gpiod_chip *chip;
	struct gpiod_line *line;
};

int gpio_chip_describe(const char *path, const char *line_name, struct gpio_chip_facts *facts)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);

	if (!chip)
		return -1;

	struct gpiod_line *named = line_name ? gpiod_chip_find_line(chip, line_name) : NULL;

	snprintf(facts->label, sizeof(facts->label), "%s", gpiod_chip_label(chip));
	facts->line_count = gpiod_chip_num_lines(chip);
	facts->named_offset = named ? (int)gpiod_line_offset(named) : -1;
	gpiod_chip_close(chip);
	return 0;
}

struct gpio *gpio_request(const char *path, struct gpio_settings settings)
{
	struct gpio *gpio = must_alloc(1, sizeof(*gpio));
	struct gpiod_line_request_config request = {
		.consumer = GPIO_CONSUMER,
		.request_type = settings.output ? GPIOD_LINE_REQUEST_DIRECTION_OUTPUT
						: GPIOD_LINE_REQUEST_EVENT_BOTH_EDGES,
		.flags = (settings.active_low ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0) |
			 (settings.open_drain ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0),
	};

	gpio->chip = gpiod_chip_open(path);
	if (gpio->chip)
		gpio->line = gpiod_chip_get_line(gpio->chip, settings.offset);
	if (gpio->line && gpiod_line_request(gpio->line, &request, settings.first_level) == 0)
		return gpio;

	int cause = errno;

	gpio_release(gpio);
	errno = cause;
	return NULL;
}

void gpio_release(struct gpio *gpio)
{
	if (gpio && gpio->chip)
		gpiod_chip_close(gpio->chip);
	free(gpio);
}

int gpio_set(struct gpio *gpio, bool level)
{
	return gpiod_line_set_value(gpio->line, level);
}

int gpio_get(struct gpio *gpio)
{
	return gpiod_line_get_value(gpio->line);
}

int gpio_descriptor(struct gpio *gpio)
{
	return gpiod_line_event_get_fd(gpio->line);
}

int gpio_read_edge(struct gpio *gpio, int64_t *at_ns)
{
	struct gpiod_line_event edge;

	if (gpiod_line_event_read(gpio->line, &edge) < 0)
		return -1;
	*at_ns = edge.ts.tv_sec * NS_PER_S + edge.ts.tv_nsec;
	return edge.event_type == GPIOD_LINE_EVENT_RISING_EDGE;
}

#endif
