/* What each signal of a trace is called, and which of them a bench has. */
#include "reports/trace/trace.h"

static const struct signal_info pins[PIN_SIGNALS] = {
	[SIGNAL_MAIN_POWER] = { "Main power", "main_power", 1, -1, false },
	[SIGNAL_AUX_POWER] = { "Aux power", "aux_power", 1, -1, true },
	[SIGNAL_PERST] = { "PERST#", "PERST_n", 1, -1, true },
	[SIGNAL_PLN] = { "PLN#", "PLN_n", 1, -1, false },
	[SIGNAL_PLA] = { "PLA#", "PLA_n", 1, -1, false },
};

static const struct signal_info fields[FIELD_SIGNALS] = {
	[FIELD_LINK] = { "Link", "link_up", 1, 0, true },
	[FIELD_EN] = { "CC.EN", "CC_EN", 1, 0, false },
	[FIELD_SHN] = { "CC.SHN", "CC_SHN", 2, 0, false },
	[FIELD_RDY] = { "RDY", "CSTS_RDY", 1, 0, false },
	[FIELD_SHST] = { "SHST", "CSTS_SHST", 2, 0, false },
	[FIELD_ST] = { "ST", "CSTS_ST", 1, 0, true },
};

struct signal_info signal_info(int signal)
{
	struct signal_info info;

	if (signal < PIN_SIGNALS)
		return pins[signal];
	info = fields[(signal - PIN_SIGNALS) % FIELD_SIGNALS];
	info.controller = (signal - PIN_SIGNALS) / FIELD_SIGNALS;
	return info;
}

bool signal_is_wired(int signal, const struct run_event *run)
{
	const bool wired[PIN_SIGNALS] = {
		[SIGNAL_MAIN_POWER] = true,	 [SIGNAL_AUX_POWER] = run->has_aux_power,
		[SIGNAL_PERST] = run->has_perst, [SIGNAL_PLN] = run->has_pln,
		[SIGNAL_PLA] = run->has_pla,
	};

	return signal < PIN_SIGNALS ? wired[signal]
				    : signal_info(signal).controller < run->controllers;
}
