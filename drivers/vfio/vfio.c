#include "drivers/vfio/vfio.h"

#include <sys/eventfd.h>

#include "drivers/host/real_clock.h"
#include "drivers/vfio/custody.h"
#include "drivers/vfio/guard.h"
#include "harness/util/memory.h"
#include "harness/util/text.h"

#define LOOK_GAP_NS NS_PER_MS
/* For the kernel to finish a removal that it has begun. */
#define REMOVAL_NS (200 * NS_PER_MS)
/* Long enough that a hot-plug driver, where there is one, usually finds the drive first. */
#define RESCAN_GAP_NS (500 * NS_PER_MS)
/* While the kernel sets up a function that it has just found, taking it can fail. */
#define RETAKE_PATIENCE_NS (5 * NS_PER_S)
#define RETAKE_GAP_NS (20 * NS_PER_MS)
#define LAST_RETURN_PATIENCE_NS (5 * NS_PER_S)
/* The kernel's NVMe driver waits 60 s for a command before it gives up. */
#define KERNEL_PATIENCE_NS (90 * NS_PER_S)

struct vfio {
	struct custody custody;
	struct worker worker;
	int64_t appear_by_ns;
	int64_t next_take_ns;
	int64_t next_rescan_ns;
	int64_t retake_by_ns;
	bool leave_as_is;
	int ending;
	struct problem ending_problem;
};

static bool any_wanted(const struct vfio *vfio)
{
	for (int i = 0; i < vfio->custody.count; i++)
		if (vfio->custody.functions[i].wanted)
			return true;
	return false;
}

static void let_go(struct vfio *vfio)
{
	custody_let_go(&vfio->custody);
	vfio->next_take_ns = monotonic_ns() + REMOVAL_NS;
	vfio->next_rescan_ns = vfio->next_take_ns + RESCAN_GAP_NS;
	vfio->retake_by_ns = NEVER_NS;
}

/* Waits, and answers the kernel: its removal of a function hangs until that is closed. */
static void heed_kernel(struct vfio *vfio, int64_t timeout_ns)
{
	struct custody *custody = &vfio->custody;
	struct pollfd alarms[] = { { .fd = custody->alarms.request, .events = POLLIN },
				   { .fd = custody->alarms.error, .events = POLLIN } };
	eventfd_t errors;

	worker_wait(&vfio->worker, alarms, 2, timeout_ns);
	if (alarms[1].revents && eventfd_read(alarms[1].fd, &errors) == 0)
		for (int i = 0; i < custody->count; i++)
			custody->functions[i].host_reset = true;
	if (alarms[0].revents)
		let_go(vfio);
}

/* Returns the function that is missing, having asked the kernel to look for it now and then. */
static struct function *search(struct vfio *vfio)
{
	struct function *missing = custody_find_missing(&vfio->custody);

	if (missing && missing->stage == LINK_AWAITING_DEVICE &&
	    monotonic_ns() >= vfio->next_rescan_ns) {
		binding_rescan(&missing->binding);
		vfio->next_rescan_ns = monotonic_ns() + RESCAN_GAP_NS;
	}
	return missing;
}

static int explain_absence(const struct function *missing, struct problem *problem)
{
	if (missing->stage == LINK_AWAITING_DEVICE)
		return problem_set(problem,
				   "there is no PCI device at %s; check the address with "
				   "`lastgasp inspect`, and the drive's power and its polarity",
				   missing->binding.address);
	return problem_set(problem,
			   "the configuration space of %s does not answer; check the drive's power "
			   "and PERST#, and their polarity",
			   missing->binding.address);
}

static int take_first(struct vfio *vfio, struct problem *problem)
{
	struct function *missing;

	while ((missing = search(vfio))) {
		if (monotonic_ns() >= vfio->appear_by_ns || worker_stopping(&vfio->worker))
			return explain_absence(missing, problem);
		heed_kernel(vfio, RETAKE_GAP_NS);
	}
	return custody_take(&vfio->custody, problem);
}

static void take_again(struct vfio *vfio)
{
	struct problem problem;

	if (monotonic_ns() < vfio->next_take_ns)
		return;
	if (search(vfio) || custody_take(&vfio->custody, &problem) == 0) {
		vfio->retake_by_ns = NEVER_NS;
		return;
	}

	int64_t now_ns = monotonic_ns();

	vfio->next_take_ns = now_ns + RETAKE_GAP_NS;
	vfio->retake_by_ns = min_i64(vfio->retake_by_ns, now_ns + RETAKE_PATIENCE_NS);
	if (now_ns >= vfio->retake_by_ns)
		worker_fail(&vfio->worker, &problem);
}

static void bring_back(struct vfio *vfio, struct function *function)
{
	if (function->reset_wanted) {
		function_reset(function);
		function->reset_wanted = false;
	}
	switch (function_advance(function)) {
	case FUNCTION_COMING:
		break;
	case FUNCTION_UP:
		function->wanted = false;
		break;
	case FUNCTION_NEEDS_REOPENING:
		let_go(vfio);
		break;
	case FUNCTION_NEEDS_REMOVING:
		let_go(vfio);
		binding_remove(&function->binding);
		vfio->next_rescan_ns = 0;
		break;
	}
}

static void bring_back_wanted(struct vfio *vfio)
{
	for (int i = 0; i < vfio->custody.count && vfio->custody.held; i++)
		if (vfio->custody.functions[i].wanted)
			bring_back(vfio, &vfio->custody.functions[i]);
}

/* The former driver must find the drive present, and configured. */
static void await_last_return(struct vfio *vfio)
{
	int64_t deadline_ns = monotonic_ns() + LAST_RETURN_PATIENCE_NS;

	for (int i = 0; i < vfio->custody.count; i++)
		function_want(&vfio->custody.functions[i], LINK_AWAITING_DEVICE);
	do {
		bring_back_wanted(vfio);
		if (vfio->custody.held ? !any_wanted(vfio) : !search(vfio))
			return;
		heed_kernel(vfio, LOOK_GAP_NS);
	} while (monotonic_ns() < deadline_ns);
}

static void serve(struct vfio *vfio)
{
	while (!worker_stopping(&vfio->worker)) {
		if (any_wanted(vfio) && !vfio->custody.held)
			take_again(vfio);
		bring_back_wanted(vfio);
		heed_kernel(vfio, any_wanted(vfio) ? LOOK_GAP_NS : NEVER_NS);
	}
	if (!vfio->leave_as_is)
		await_last_return(vfio);
}

static void run(void *context)
{
	struct vfio *vfio = context;
	struct problem problem;

	if (take_first(vfio, &problem) == 0)
		serve(vfio);
	else
		worker_fail(&vfio->worker, &problem);
	vfio->ending = custody_end(&vfio->custody, !vfio->custody.ever_held || !vfio->leave_as_is,
				   &vfio->ending_problem);
}

struct vfio *vfio_new(const struct host *host, const struct wiring *wiring, struct problem *problem)
{
	struct guard guard;
	int result = guard_check(&guard, host, wiring, problem);

	guard_release(&guard);
	if (result < 0)
		return NULL;

	struct vfio *vfio = must_alloc(1, sizeof(*vfio));

	vfio->retake_by_ns = NEVER_NS;
	if (custody_init(&vfio->custody, host, wiring, &vfio->worker, problem) == 0)
		return vfio;
	custody_free(&vfio->custody);
	free(vfio);
	return NULL;
}

bool vfio_drive_is_there(struct vfio *vfio)
{
	return !custody_find_missing(&vfio->custody);
}

int vfio_take(struct vfio *vfio, int64_t patience_ns, struct problem *problem)
{
	struct worker_plan plan = { .name = "the drive's driver", .run = run, .context = vfio };

	vfio->appear_by_ns = monotonic_ns() + patience_ns;
	if (worker_start(&vfio->worker, plan, problem) < 0)
		return -1;
	while (!vfio->custody.ever_held) {
		if (worker_poll(&vfio->worker, NULL, problem) < 0)
			return -1;
		if (monotonic_ns() > vfio->appear_by_ns + KERNEL_PATIENCE_NS)
			return problem_set(problem,
					   "the kernel has not let go of %s after %s; see dmesg",
					   vfio->custody.wiring->pci[0],
					   duration_text(KERNEL_PATIENCE_NS).text);
		sleep_ns(LOOK_GAP_NS);
	}
	return 0;
}

struct pcie_port *vfio_port(struct vfio *vfio, int index)
{
	return &vfio->custody.functions[index].port;
}

int vfio_close(struct vfio *vfio, bool leave_as_is, struct problem *problem)
{
	if (!vfio)
		return 0;
	vfio->leave_as_is = leave_as_is;
	if (worker_stop(&vfio->worker, KERNEL_PATIENCE_NS, problem) < 0)
		return -1;

	int result = vfio->ending;

	if (result < 0)
		*problem = vfio->ending_problem;
	custody_free(&vfio->custody);
	free(vfio);
	return result;
}
