/*
 * The virtual drive, which lists all that would reset it, shut it down or change a feature. The
 * options name the file. It crashes at a write to NSSD.
 */
#include <stdio.h>
#include <stdlib.h>

#include "fixtures/virtual/model.h"

#define CC 0x14
#define CC_EN 1U
#define CC_SHN (3U << 14)
#define NSSR 0x20
#define AQA 0x24
#define ASQ 0x28
#define NSSD 0x64
#define ADMIN_DOORBELL 0x1000
#define ENTRY_BYTES 64
#define CDW10_AT 40
#define SET_FEATURES 0x09
#define NUMBER_OF_QUEUES 0x07
#define FORMAT_NVM 0x80

static const struct lastgasp_host *host;
static FILE *list;
static uint32_t cc;
static uint64_t ring;
static uint32_t entries = 1;
static uint32_t head;

static void note(const char *what)
{
	fprintf(list, "%s\n", what);
	fflush(list);
}

static void *open_drive(const char *options, uint64_t seed, const struct lastgasp_host *its_host,
			struct lastgasp_drive_info *info)
{
	struct virtual_settings settings;
	struct problem problem;
	const char *key;

	host = its_host;
	list = fopen(options, "we");
	virtual_settings_default(&settings);
	virtual_settings_settle(&settings, &key, &problem);
	return list ? virtual_model_open(&settings, seed, host, info) : NULL;
}

static void follow_cc(uint32_t value)
{
	if ((cc ^ value) & CC_EN)
		note(value & CC_EN ? "enable" : "controller reset");
	if (value & CC_SHN && !(cc & CC_SHN))
		note("shutdown");
	cc = value;
}

static void follow_command(const uint8_t *entry)
{
	if (entry[0] == SET_FEATURES && entry[CDW10_AT] != NUMBER_OF_QUEUES)
		note("set features");
	if (entry[0] == FORMAT_NVM)
		note("format");
}

static void bar_write(void *drive, int function, uint32_t offset, uint32_t value)
{
	if (offset == NSSD)
		abort();
	if (offset == CC)
		follow_cc(value);
	if (offset == NSSR)
		note("subsystem reset");
	if (offset == AQA)
		entries = (value & 0xfff) + 1;
	if (offset == ASQ) {
		ring = value;
		head = 0;
	}
	if (offset == ASQ + 4)
		ring |= (uint64_t)value << 32;
	for (; offset == ADMIN_DOORBELL && head != value % entries; head = (head + 1) % entries)
		follow_command(host->map(host->context, function,
					 ring + (uint64_t)head * ENTRY_BYTES, ENTRY_BYTES));
	virtual_model.bar_write(drive, function, offset, value);
}

/* Only Device Control has this bit, Initiate Function Level Reset, in a write of two bytes. */
static void config_write(void *drive, int function, uint32_t offset, size_t bytes, uint32_t value)
{
	if (bytes == sizeof(uint16_t) && value & 0x8000) {
		note("function reset");
		cc = 0;
	}
	virtual_model.config_write(drive, function, offset, bytes, value);
}

static void set_pin(void *drive, enum lastgasp_pin pin, bool asserted)
{
	static const char *const words[][2] = {
		[LASTGASP_PIN_MAIN_POWER] = { "power off", "power on" },
		[LASTGASP_PIN_AUX_POWER] = { "aux off", "aux on" },
		[LASTGASP_PIN_PLN] = { "pln released", "pln asserted" },
		[LASTGASP_PIN_PERST] = { "perst released", "perst asserted" },
	};

	note(words[pin][asserted]);
	if (pin == LASTGASP_PIN_MAIN_POWER || pin == LASTGASP_PIN_PERST)
		cc = 0;
	virtual_model.set_pin(drive, pin, asserted);
}

const struct lastgasp_model *lastgasp_model(void)
{
	static struct lastgasp_model table;

	table = virtual_model;
	table.open = open_drive;
	table.bar_write = bar_write;
	table.config_write = config_write;
	table.set_pin = set_pin;
	return &table;
}
