#include "drivers/lines/gpio_library.h"

#if GPIOD_MAJOR >= 2

#include <errno.h>
#include <gpiod.h>
#include <stdio.h>

#include "harness/util/memory.h"

struct gpio {
	struct gpiod_line_request *request;
	struct gpiod_edge_event_buffer *edges;
	unsigned offset;
};

int gpio_chip_describe(const char *path, const char *line_name, struct gpio_chip_facts *facts)
{
	struct gpiod_chip *chip = gpiod_chip_open(path);
	struct gpiod_chip_info *info = chip ? gpiod_chip_get_info(chip) : NULL;
	int cause = errno;

	if (info) {
		snprintf(facts->label, sizeof(facts->label), "%s", gpiod_chip_info_get_label(info));
		facts->line_count = (unsigned)gpiod_chip_info_get_num_lines(info);
		facts->named_offset =
			line_name ? gpiod_chip_get_line_offset_from_name(chip, line_name) : -1;
	}

	int result = info ? 0 : -1;

	gpiod_chip_info_free(info);
	gpiod_chip_close(chip);
	errno = cause;
	return result;
}

static enum gpiod_line_value value_of(bool level)
{
	return level ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

static int configure(struct gpiod_line_config *config, struct gpio_settings settings)
{
	struct gpiod_line_settings *line = gpiod_line_settings_new();

	if (!line)
		return -1;
	gpiod_line_settings_set_active_low(line, settings.active_low);
	if (settings.output) {
		gpiod_line_settings_set_direction(line, GPIOD_LINE_DIRECTION_OUTPUT);
		gpiod_line_settings_set_output_value(line, value_of(settings.first_level));
	} else {
		gpiod_line_settings_set_direction(line, GPIOD_LINE_DIRECTION_INPUT);
		gpiod_line_settings_set_edge_detection(line, GPIOD_LINE_EDGE_BOTH);
		gpiod_line_settings_set_event_clock(line, GPIOD_LINE_CLOCK_MONOTONIC);
	}
	if (settings.open_drain)
		gpiod_line_settings_set_drive(line, GPIOD_LINE_DRIVE_OPEN_DRAIN);

	int result = gpiod_line_config_add_line_settings(config, &settings.offset, 1, line);

	gpiod_line_settings_free(line);
	return result;
}

struct gpio *gpio_request(const char *path, struct gpio_settings settings)
{
	struct gpio *gpio = must_alloc(1, sizeof(*gpio));
	struct gpiod_request_config *owner = gpiod_request_config_new();
	struct gpiod_line_config *config = gpiod_line_config_new();
	struct gpiod_chip *chip = gpiod_chip_open(path);

	gpio->offset = settings.offset;
	gpio->edges = gpiod_edge_event_buffer_new(1);
	if (owner && config && chip && gpio->edges && configure(config, settings) == 0) {
		gpiod_request_config_set_consumer(owner, GPIO_CONSUMER);
		gpio->request = gpiod_chip_request_lines(chip, owner, config);
	}

	int cause = errno;

	gpiod_chip_close(chip);
	gpiod_line_config_free(config);
	gpiod_request_config_free(owner);
	if (gpio->request)
		return gpio;
	gpio_release(gpio);
	errno = cause;
	return NULL;
}

void gpio_release(struct gpio *gpio)
{
	if (!gpio)
		return;
	gpiod_line_request_release(gpio->request);
	gpiod_edge_event_buffer_free(gpio->edges);
	free(gpio);
}

int gpio_set(struct gpio *gpio, bool level)
{
	return gpiod_line_request_set_value(gpio->request, gpio->offset, value_of(level));
}

int gpio_get(struct gpio *gpio)
{
	return gpiod_line_request_get_value(gpio->request, gpio->offset);
}

int gpio_descriptor(struct gpio *gpio)
{
	return gpiod_line_request_get_fd(gpio->request);
}

int gpio_read_edge(struct gpio *gpio, int64_t *at_ns)
{
	if (gpiod_line_request_read_edge_events(gpio->request, gpio->edges, 1) < 1)
		return -1;

	struct gpiod_edge_event *edge = gpiod_edge_event_buffer_get_event(gpio->edges, 0);

	*at_ns = (int64_t)gpiod_edge_event_get_timestamp_ns(edge);
	return gpiod_edge_event_get_event_type(edge) == GPIOD_EDGE_EVENT_RISING_EDGE;
}

#endif
