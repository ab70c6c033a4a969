#include "drivers/lines/gpio.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/host/real_clock.h"

#define TRIAL_WRITES 9

struct search {
	const struct line_wiring *wiring;
	struct gpio_place *place;
	int chips;
	int lines;
	unsigned line_count;
	/* Why the last chip that could not be opened could not be. */
	int cause;
};

static bool is_named(const char *wanted, const char *path, const struct gpio_chip_facts *facts)
{
	return !wanted || strcmp(wanted, path) == 0 || strcmp(wanted, path_last_part(path)) == 0 ||
	       strcmp(wanted, facts->label) == 0;
}

static void consider(struct search *search, const char *path)
{
	const struct line_wiring *wiring = search->wiring;
	struct gpio_chip_facts facts;

	if (gpio_chip_describe(path, wiring->name, &facts) < 0) {
		search->cause = errno;
		return;
	}
	if (!is_named(wiring->chip, path, &facts))
		return;
	search->chips++;
	search->line_count = facts.line_count;
	if (wiring->name ? facts.named_offset < 0 : wiring->offset >= facts.line_count)
		return;
	search->lines++;
	search->place->chip = path_of("%s", path);
	search->place->offset = wiring->name ? (unsigned)facts.named_offset : wiring->offset;
}

static int explain(const struct search *search, struct problem *problem)
{
	const struct line_wiring *wiring = search->wiring;
	const char *chip = wiring->chip ? wiring->chip : "any chip";

	if (search->lines > 1)
		return problem_set(problem,
				   "%d GPIO chips fit; name one as gpiochipN, as gpiodetect does",
				   search->lines);
	if (search->chips == 0 && search->cause)
		return problem_set(problem, "cannot open the GPIO chip (%s): %s", chip,
				   strerror(search->cause));
	if (search->chips == 0)
		return problem_set(problem, "there is no GPIO chip%s%s; gpiodetect lists them",
				   wiring->chip ? " " : "", wiring->chip ? chip : "");
	if (wiring->name)
		return problem_set(problem, "no line of %s is named \"%s\"; gpioinfo lists them",
				   chip, wiring->name);
	return problem_set(problem, "%s has %u lines, so there is no line %u; gpioinfo lists them",
			   chip, search->line_count, wiring->offset);
}

static void consider_all(struct search *search, const struct host *host)
{
	const char *wanted = search->wiring->chip;
	glob_t chips = paths_matching(path_of("%s/gpiochip*", host->dev));

	for (size_t i = 0; i < chips.gl_pathc; i++) {
		const char *path = chips.gl_pathv[i];
		bool is_link = !attribute_is(sysfs_link(path_of("%s", path)), "");

		/* A link that keeps a renumbered chip's old name is not a second chip. */
		if (!is_link || (wanted && strcmp(wanted, path_last_part(path)) == 0))
			consider(search, path);
	}
	globfree(&chips);
}

int gpio_find(const struct host *host, const struct line_wiring *wiring, struct gpio_place *place,
	      struct problem *problem)
{
	struct search search = { .wiring = wiring, .place = place };

	if (wiring->chip && wiring->chip[0] == '/')
		consider(&search, wiring->chip);
	else
		consider_all(&search, host);
	return search.lines == 1 ? 0 : explain(&search, problem);
}

struct gpio *gpio_open(const struct gpio_place *place, const struct line_wiring *wiring,
		       bool output, bool first_level, struct problem *problem)
{
	struct gpio_settings settings = {
		.offset = place->offset,
		.active_low = wiring->active_low,
		.output = output,
		.open_drain = output && wiring->open_drain,
		.first_level = first_level,
	};
	struct gpio *gpio = gpio_request(place->chip.text, settings);
	const char *advice = "";

	if (gpio)
		return gpio;
	if (errno == EBUSY)
		advice = "; something else holds it, and gpioinfo shows what";
	else if (!output && (errno == ENXIO || errno == ENODEV))
		advice = "; an input needs a line that can interrupt";
	problem_say(problem, "cannot request line %u of %s: %s%s", place->offset, place->chip.text,
		    strerror(errno), advice);
	return NULL;
}

/* Some expanders' drivers skip a write that changes nothing, so a trial alone would not tell. */
static bool is_behind_a_bus(const struct host *host, const struct gpio_place *place)
{
	char node[PATH_MAX];
	char folder[PATH_MAX];

	if (!realpath(place->chip.text, node))
		return true;

	struct path link = path_of("%s/bus/gpio/devices/%s", host->sys, path_last_part(node));

	return !realpath(link.text, folder) || strstr(folder, "/i2c-") || strstr(folder, "/spi") ||
	       strstr(folder, "/usb");
}

bool gpio_is_quick(const struct host *host, const struct gpio_place *place, struct gpio *gpio,
		   bool level)
{
	int quick = 0;

	if (is_behind_a_bus(host, place))
		return false;
	for (int i = 0; i < TRIAL_WRITES; i++) {
		int64_t began_ns = monotonic_ns();

		if (gpio_set(gpio, level) == 0 && monotonic_ns() - began_ns <= GPIO_QUICK_NS)
			quick++;
	}
	return quick > TRIAL_WRITES / 2;
}
