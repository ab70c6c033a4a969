/* The PCIe port of one function, and its way back in place. The slot's worker does the slow part.
 */
#pragma once

#include "drivers/host/worker.h"
#include "drivers/vfio/binding.h"
#include "drivers/vfio/bridge.h"
#include "drivers/vfio/device.h"
#include "drivers/vfio/dma.h"

struct function {
	struct pcie_port port;
	struct worker *worker;
	const uint64_t *dma_runs;
	/* The sampling thread's: it has returned LINK_UP, and has written no register since. */
	bool just_up;

	/* Set by the sampling thread and cleared by the worker. */
	atomic_bool wanted;
	atomic_bool reset_wanted;
	/* Set by the worker. */
	atomic_int stage;
	atomic_bool kernel_touched;
	atomic_bool host_reset;

	/* The worker's, but for the device's register window. */
	struct binding binding;
	struct bridge bridge;
	struct device device;
	int64_t quiet_until_ns;
	int64_t last_silent_ns;
};

/* Completes the port, once the device has been opened for the first time. */
void function_offer(struct function *function, const struct dma *dma, int index);

/* Marks it as one to bring back, starting from `stage`. */
void function_want(struct function *function, enum link_stage stage);

/* The rest is for the worker, while the device is open. */

enum function_outcome {
	FUNCTION_COMING,
	FUNCTION_UP,
	/* It answers, but cannot be restored in place. The kernel must open it, or find it, anew.
	 */
	FUNCTION_NEEDS_REOPENING,
	FUNCTION_NEEDS_REMOVING,
};

void function_reset(struct function *function);

/* Looks once, and takes the next step if it is due. */
enum function_outcome function_advance(struct function *function);

/* Whether someone has set up an Admin queue since the function last had power. */
bool function_was_used(const struct function *function);
