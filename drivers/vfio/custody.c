#include "drivers/vfio/custody.h"

#include <errno.h>
#include <string.h>
#include <sys/eventfd.h>

#include "drivers/vfio/guard.h"

int custody_init(struct custody *custody, const struct host *host, const struct wiring *wiring,
		 struct worker *worker, struct problem *problem)
{
	custody->host = *host;
	custody->wiring = wiring;
	custody->container = CONTAINER_CLOSED;
	custody->alarms.request = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	custody->alarms.error = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (custody->alarms.request < 0 || custody->alarms.error < 0)
		return problem_set(problem, "cannot make an event descriptor: %s", strerror(errno));
	while (custody->count < wiring->function_count) {
		const char *address = wiring->pci[custody->count];
		struct function *function = &custody->functions[custody->count++];

		function->worker = worker;
		function->binding = (struct binding){ .host = &custody->host, .address = address };
		if (device_init(&function->device, &custody->host, address, problem) < 0)
			return -1;
	}
	return 0;
}

void custody_free(struct custody *custody)
{
	for (int i = 0; i < custody->count; i++)
		device_free(&custody->functions[i].device);
	dma_free(&custody->dma);
	descriptor_close(&custody->alarms.request);
	descriptor_close(&custody->alarms.error);
}

struct function *custody_find_missing(struct custody *custody)
{
	for (int i = 0; i < custody->count; i++) {
		struct function *function = &custody->functions[i];
		struct config_space config = config_open(&custody->host, function->binding.address);
		bool listed = config.file >= 0;
		bool answers = listed && config_answers(config);

		descriptor_close(&config.file);
		if (!answers) {
			function->stage = listed ? LINK_AWAITING_CONFIG : LINK_AWAITING_DEVICE;
			return function;
		}
	}
	return NULL;
}

/* Whatever can be refused is refused before the first function leaves its driver. */
static int prepare(struct custody *custody, struct problem *problem)
{
	for (int i = 0; i < custody->count; i++)
		if (binding_check(&custody->functions[i].binding, custody->wiring->no_iommu,
				  problem) < 0)
			return -1;
	if (custody->dma.memory)
		return 0;
	return dma_allocate(&custody->dma, &custody->host, custody->count,
			    binding_has_iommu(&custody->functions[0].binding), problem);
}

static int bind_all(struct custody *custody, struct problem *problem)
{
	struct guard guard;
	int result = guard_check(&guard, &custody->host, custody->wiring, problem);

	if (result == 0)
		result = prepare(custody, problem);
	for (int i = 0; i < custody->count && result == 0; i++) {
		struct function *function = &custody->functions[i];
		bool was_kernels = false;

		result = binding_take(&function->binding, &was_kernels, problem);
		if (was_kernels)
			function->kernel_touched = true;
	}
	guard_release(&guard);
	return result;
}

static int open_function(struct custody *custody, struct function *function,
			 struct problem *problem)
{
	const char *address = function->binding.address;
	int group = container_join(&custody->container, &custody->host, address, &custody->dma,
				   problem);
	/* Only a function that nobody has used since power-on is in a known state as it is. */
	bool reset = !custody->ever_held || function->kernel_touched;

	if (group < 0 || device_open(&function->device, group, reset, custody->alarms, problem) < 0)
		return -1;
	bridge_open(&function->bridge, &custody->host, address);
	if (function->device.was_reset)
		function->host_reset = true;
	/* A probe that failed leaves no driver behind, only its traces in the registers. */
	if (!reset && !function->host_reset && function_was_used(function))
		function->kernel_touched = true;
	return 0;
}

int custody_take(struct custody *custody, struct problem *problem)
{
	int result = bind_all(custody, problem);

	for (int i = 0; i < custody->count && result == 0; i++)
		result = open_function(custody, &custody->functions[i], problem);
	if (result < 0) {
		custody_let_go(custody);
		return -1;
	}
	for (int i = 0; i < custody->count && !custody->ever_held; i++)
		function_offer(&custody->functions[i], &custody->dma, i);
	custody->held = true;
	custody->ever_held = true;
	return 0;
}

void custody_let_go(struct custody *custody)
{
	eventfd_t requests;

	for (int i = 0; i < custody->count; i++) {
		struct function *function = &custody->functions[i];

		/* Closing resets a function that is still alive. */
		if (function->device.file >= 0 && config_answers(function->device.real))
			function->host_reset = true;
		device_close(&function->device);
		function->stage = LINK_AWAITING_DEVICE;
	}
	container_close(&custody->container);
	eventfd_read(custody->alarms.request, &requests);
	custody->held = false;
}

int custody_end(struct custody *custody, bool rebind, struct problem *problem)
{
	int result = 0;

	custody_let_go(custody);
	for (int i = custody->count - 1; i >= 0; i--)
		bridge_close(&custody->functions[i].bridge);
	for (int i = 0; i < custody->count && rebind; i++)
		if (binding_give_back(&custody->functions[i].binding, problem) < 0)
			result = -1;
	return result;
}
