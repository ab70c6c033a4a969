/*
 * The virtual drive, which lists each Admin and NVMe-MI command as it arrives. The options name the
 * file. A line is "admin", "oob", "mi" or "pcie", and the opcode in hexadecimal. In band, CDW10 and
 * CDW11 follow that of a Set Features or a Firmware Commit.
 *
 * While a file named like the list with ".signal" exists, a read of log 06h removes it and
 * raises the signal whose number it holds.
 */
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "fixtures/virtual/model.h"
#include "harness/util/bytes.h"

#define CC 0x14
#define AQA 0x24
#define ASQ 0x28
#define ADMIN_DOORBELL 0x1000
#define ENTRY_BYTES 64
#define SET_FEATURES 0x09
#define FIRMWARE_COMMIT 0x10
#define GET_LOG 0x02
#define SELF_TEST_LOG 0x06

/* Offsets in an SMBus write that starts an MCTP message. */
#define PACKET_FLAGS 6
#define MESSAGE_TYPE 7
#define MESSAGE_KIND 8
#define OPCODE 11

static const struct lastgasp_host *host;
static FILE *list;
static char signal_path[PATH_MAX];
static uint64_t ring;
static uint32_t entries = 1;
static uint32_t head;

static void note(const char *path, uint8_t opcode)
{
	fprintf(list, "%s %02x\n", path, opcode);
	fflush(list);
}

static void raise_if_asked(void)
{
	FILE *file = fopen(signal_path, "re");
	char number[8] = "";

	if (!file)
		return;
	remove(signal_path);
	if (fgets(number, sizeof(number), file))
		raise((int)strtol(number, NULL, 10));
	fclose(file);
}

static void note_entry(const uint8_t *entry)
{
	if (entry[0] == SET_FEATURES || entry[0] == FIRMWARE_COMMIT) {
		fprintf(list, "admin %02x %08x %x\n", entry[0], get_le32(entry + 40),
			get_le32(entry + 44));
		fflush(list);
	} else {
		note("admin", entry[0]);
	}
	if (entry[0] == GET_LOG && entry[40] == SELF_TEST_LOG)
		raise_if_asked();
}

static void *open_drive(const char *options, uint64_t seed, const struct lastgasp_host *its_host,
			struct lastgasp_drive_info *info)
{
	struct virtual_settings settings;
	struct problem problem;
	const char *key;

	host = its_host;
	list = list ?: fopen(options, "ae");
	snprintf(signal_path, sizeof(signal_path), "%s.signal", options);
	virtual_settings_default(&settings);
	virtual_settings_settle(&settings, &key, &problem);
	return list ? virtual_model_open(&settings, seed, host, info) : NULL;
}

static void bar_write(void *drive, int function, uint32_t offset, uint32_t value)
{
	if (offset == AQA)
		entries = (value & 0xfff) + 1;
	if (offset == ASQ)
		ring = value;
	if (offset == ASQ + 4)
		ring |= (uint64_t)value << 32;
	if (offset == ASQ || (offset == CC && !(value & 1)))
		head = 0;
	for (; offset == ADMIN_DOORBELL && head != value % entries; head = (head + 1) % entries)
		note_entry(host->map(host->context, function, ring + (uint64_t)head * ENTRY_BYTES,
				     ENTRY_BYTES));
	virtual_model.bar_write(drive, function, offset, value);
}

static bool smbus_write(void *drive, uint8_t address, const uint8_t *bytes, size_t length)
{
	static const char *const paths[8] = { [1] = "mi", [2] = "oob", [4] = "pcie" };

	if (length > OPCODE && bytes[PACKET_FLAGS] & 0x80 && bytes[MESSAGE_TYPE] == 0x84 &&
	    bytes[MESSAGE_KIND] >> 3)
		note(paths[bits_of(bytes[MESSAGE_KIND], 5, 3)] ?: "other", bytes[OPCODE]);
	return virtual_model.smbus_write(drive, address, bytes, length);
}

const struct lastgasp_model *lastgasp_model(void)
{
	static struct lastgasp_model table;

	table = virtual_model;
	table.open = open_drive;
	table.bar_write = bar_write;
	table.smbus_write = smbus_write;
	return &table;
}
