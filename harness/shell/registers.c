#include "harness/shell/registers.h"

#include <inttypes.h>

#include "harness/spec/registers.h"
#include "harness/util/text.h"

static const char *two_bits(uint32_t value)
{
	static const char *const texts[] = { "00b", "01b", "10b", "11b" };

	return texts[value & 3];
}

static struct duration_text timeout_text(uint32_t units)
{
	return duration_text(units * READY_TIMEOUT_UNIT_NS);
}

static struct phrase csts_phrase(uint32_t csts)
{
	if (csts == CSTS_DEAD_LINK)
		return phrase("CSTS reads all ones: the link is down");
	return phrase("CSTS %08Xh (RDY=%u CFS=%u SHST=%s%s%s%s)", csts, NVME_CSTS_RDY(csts),
		      NVME_CSTS_CFS(csts), two_bits(NVME_CSTS_SHST(csts)),
		      csts & CSTS_ST ? " ST=1" : "", csts & CSTS_NSSRO ? " NSSRO=1" : "",
		      NVME_CSTS_PP(csts) ? " PP=1" : "");
}

struct phrase register_phrase(uint32_t offset, uint32_t value)
{
	switch (offset) {
	case NVME_REG_CAP:
		return phrase("CAP, low half, %08Xh (MQES=%u TO=%s)", value, bits_of(value, 15, 0),
			      timeout_text(bits_of(value, 31, 24)).text);
	case NVME_REG_CC:
		return phrase("CC %08Xh (EN=%u SHN=%s%s)", value, NVME_CC_EN(value),
			      two_bits(NVME_CC_SHN(value)), value & CC_CRIME ? " CRIME=1" : "");
	case NVME_REG_CSTS:
		return csts_phrase(value);
	case NVME_REG_NSSR:
		return phrase("NSSR %08Xh%s", value, value == NSSR_RESET ? " (reset)" : "");
	case REGISTER_NSSD:
		return phrase("NSSD %08Xh%s", value,
			      value == NSSD_NORMAL   ? " (normal shutdown)"
			      : value == NSSD_ABRUPT ? " (abrupt shutdown)"
						     : "");
	case NVME_REG_CRTO:
		return phrase("CRTO %08Xh (CRWMT=%s CRIMT=%s)", value,
			      timeout_text(bits_of(value, 15, 0)).text,
			      timeout_text(bits_of(value, 31, 16)).text);
	case NVME_REG_AQA:
		return phrase("AQA %08Xh (ASQS=%u ACQS=%u)", value, bits_of(value, 11, 0),
			      bits_of(value, 27, 16));
	case NVME_REG_ASQ:
	case NVME_REG_ACQ:
		return phrase("%s, low half, %08Xh", offset == NVME_REG_ASQ ? "ASQ" : "ACQ", value);
	default:
		return phrase("register %02Xh, %08Xh", offset, value);
	}
}

static const struct {
	enum line line;
	const char *name;
	bool is_pin;
} wires[] = {
	[WIRE_MAIN_POWER] = { LINE_MAIN_POWER, "main power", false },
	[WIRE_AUX_POWER] = { LINE_AUX_POWER, "auxiliary power", false },
	[WIRE_PLN] = { LINE_PLN, "PLN#", true },
	[WIRE_PERST] = { LINE_PERST, "PERST#", true },
	[WIRE_PLA] = { LINE_PLA, "PLA#", true },
	[WIRE_POWER_SENSE] = { LINE_POWER_SENSE, "power sense", false },
};

struct phrase wire_phrase(enum wire wire, bool asserted)
{
	if (wires[wire].is_pin)
		return phrase("%s %s", wires[wire].name, asserted ? "asserted" : "released");
	return phrase("%s %s", wires[wire].name, asserted ? "on" : "off");
}

static void print_wires(FILE *out, const struct drive_status *status)
{
	const char *before = "  ";

	for (size_t wire = 0; wire < COUNT_OF(wires); wire++) {
		if (!status->wired[wires[wire].line])
			continue;
		fprintf(out, "%s%s", before,
			wire_phrase((enum wire)wire, status->asserted[wires[wire].line]).text);
		before = ", ";
	}
	fputs(*before == ',' ? "\n" : "  no rail or pin is wired\n", out);
}

void status_print(FILE *out, const struct drive_status *status)
{
	for (int i = 0; i < status->function_count; i++) {
		uint32_t csts = status->functions[i].csts;

		fprintf(out, "  controller %d: ", i);
		if (csts != CSTS_DEAD_LINK)
			fprintf(out, "CAP %016" PRIX64 "h, %s, ", status->functions[i].cap,
				register_phrase(NVME_REG_CC, status->functions[i].cc).text);
		fputs(csts_phrase(csts).text, out);
		if (status->functions[i].in_flight)
			fprintf(out, ", %s in flight",
				counted((uint64_t)status->functions[i].in_flight, "command").text);
		fputc('\n', out);
	}
	print_wires(out, status);
	if (status->load_is_running)
		fputs("  a load is running\n", out);
}
