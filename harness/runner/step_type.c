#include "harness/runner/step_type.h"

#include <stdlib.h>

/* The table is a switch so that a kind without a row does not compile. */
#pragma GCC diagnostic error "-Wswitch-enum"

#define ROW(kind, type)                             \
	case kind: {                                \
		extern const struct step_type type; \
		return &(type);                     \
	}

const struct step_type *step_type_of(const struct step *step)
{
	switch (step->kind) {
		ROW(STEP_ENABLE, step_type_enable);
		ROW(STEP_DISABLE, step_type_disable);
		ROW(STEP_RESET, step_type_reset);
		ROW(STEP_RESTART, step_type_restart);
		ROW(STEP_SHUTDOWN, step_type_shutdown);
		ROW(STEP_AWAIT, step_type_await);
		ROW(STEP_WAIT, step_type_wait);
		ROW(STEP_OOB, step_type_oob);
		ROW(STEP_COMMAND, step_type_command);
		ROW(STEP_FRU, step_type_fru);
		ROW(STEP_LOAD, step_type_load);
		ROW(STEP_FILL, step_type_fill);
		ROW(STEP_READ_BACK, step_type_read_back);
		ROW(STEP_COUNTERS, step_type_counters);
		ROW(STEP_POWER, step_type_power);
		ROW(STEP_AUX_POWER, step_type_aux_power);
		ROW(STEP_PLN, step_type_pln);
		ROW(STEP_PERST, step_type_perst);
		ROW(STEP_PLS, step_type_pls);
		ROW(STEP_POWER_STATE, step_type_power_state);
		ROW(STEP_WRITE_CACHE, step_type_write_cache);
		ROW(STEP_FEATURES, step_type_features);
		ROW(STEP_READ_REGISTERS, step_type_read_registers);
		ROW(STEP_WRITE_REGISTER, step_type_write_register);
		ROW(STEP_EVENT_REQUEST, step_type_event_request);
		ROW(STEP_AEM, step_type_aem);
		ROW(STEP_REPEAT, step_type_repeat);
		ROW(STEP_EACH_POWER_STATE, step_type_each_power_state);
	case STEP_KIND_COUNT:
		break;
	}
	abort();
}
