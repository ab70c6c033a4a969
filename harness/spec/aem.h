/* Asynchronous Event Messages, as far as shutdown needs them: NVMe-MI 2.1, 4.4, 5.1.4 and 5.2.4. */
#pragma once

#include <stdbool.h>

#include "harness/util/bytes.h"
#include "harness/util/span.h"

#define AE_SHUTDOWN_STATUS 0x02

/* NMD0 of Configuration Get and Set. */
#define MI_NMD0_ASYNC_EVENT 0x04U
/* The same for PCI and SR-IOV physical functions, with no AEM Delay and a retry every second. */
#define MI_NMD0_ENABLE_AE (0x03000a00U | MI_NMD0_ASYNC_EVENT)

/* An AE Enable List with no entry is an AEM Ack, and any other an AE Sync. */
#define AEM_ACK_BYTES 5
#define AE_SYNC_BYTES 8

/*
 * An endpoint may look for events only once a second, and should then send at once. The rest is a
 * tolerance, since no time binds the sending.
 */
#define AEM_TIME_LIMIT_NS (5 * NS_PER_S)

/* Whether an AE Supported List has the event. It takes any bytes. */
bool aem_supports(struct bytes list, uint8_t event);

enum ae_scope {
	AE_SCOPE_CONTROLLER = 1,
	AE_SCOPE_SUBSYSTEM = 2,
};

/* An occurrence of the Shutdown Status event. */
struct shutdown_occurrence {
	uint8_t scope;
	uint16_t controller_id;
	/* False if it lacks the byte with CSTS.SHST and CSTS.ST. */
	bool has_status;
	uint8_t shst;
	bool subsystem_type;
};

/* Reads an AE Occurrence List. `at` is 0 at first. False once there is no further whole one. */
bool aem_next_shutdown(struct bytes list, size_t *at, struct shutdown_occurrence *occurrence);

/* AEMGN, which a retry repeats; or -1 if the list has no whole header. */
int aem_generation(struct bytes list);

/* AEOLO: there were too many occurrences to list. */
bool aem_overflowed(struct bytes list);
