#include "drivers/hardware_rig.h"

#include "drivers/host/sampler.h"
#include "drivers/host/slot_lock.h"
#include "drivers/lines/gpio.h"
#include "drivers/lines/lines.h"
#include "drivers/mctp/kernel_mctp.h"
#include "drivers/neighbours.h"
#include "drivers/power_sequence.h"
#include "drivers/smbus/root_bus.h"
#include "drivers/smbus/smbus.h"
#include "drivers/vfio/dma_survey.h"
#include "drivers/vfio/guard.h"
#include "drivers/vfio/port_survey.h"
#include "drivers/vfio/quirks.h"
#include "drivers/vfio/vfio.h"
#include "harness/util/memory.h"

/* How long to wait for a drive that was off, or in reset, until the rig took its lines. */
#define POWER_UP_TIMEOUT_NS (10 * NS_PER_S)

struct hardware_rig {
	struct rig rig;
	struct real_clock clock;
	struct sampler sampler;
	/* One for each function, and one for a bus of the kernel's. */
	int locks[RIG_MAX_FUNCTIONS + 1];
	int lock_count;
	struct vfio *vfio;
	struct neighbours *neighbours;
	struct line_set *lines;
	struct power_sequence *sequence;
	struct host_survey survey;
};

/* Closing goes on after a failure, and the message lists every failure. */
struct failures {
	struct problem *all;
	struct problem latest;
	int result;
};

static void note(struct failures *failures, int result)
{
	if (result == 0)
		return;
	if (failures->result == 0)
		*failures->all = failures->latest;
	else
		problem_say(failures->all, "%s; also, %s", failures->all->text,
			    failures->latest.text);
	failures->result = -1;
}

static void undo(struct hardware_rig *hardware, bool leave_as_is, struct failures *failures)
{
	sampler_end(&hardware->sampler);
	if (!leave_as_is)
		power_sequence_restore(hardware->sequence);
	note(failures, lines_stop(hardware->lines, !leave_as_is, &failures->latest));
	/* MCTP closes first, because SMBus transfers block while its socket holds a tag. */
	note(failures, kernel_mctp_close(hardware->rig.mctp, &failures->latest));
	note(failures, smbus_close(hardware->rig.smbus, &failures->latest));
	note(failures, vfio_close(hardware->vfio, leave_as_is, &failures->latest));
	note(failures, neighbours_close(hardware->neighbours, &failures->latest));
	power_sequence_free(hardware->sequence);
	lines_free(hardware->lines);
	for (int i = 0; i < hardware->lock_count; i++)
		descriptor_close(&hardware->locks[i]);
	free(hardware);
}

static int rig_close(struct rig *rig, bool leave_as_is, struct problem *problem)
{
	struct failures failures = { .all = problem };

	undo((struct hardware_rig *)rig, leave_as_is, &failures);
	return failures.result;
}

static int take_lock(struct hardware_rig *hardware, const struct host *host, const char *name,
		     struct problem *problem)
{
	int lock = slot_lock_take(host, name, problem);

	if (lock < 0)
		return -1;
	hardware->locks[hardware->lock_count++] = lock;
	return 0;
}

static int lock_slot(struct hardware_rig *hardware, const struct host *host,
		     const struct wiring *wiring, struct problem *problem)
{
	struct attribute bus = root_bus_of(host, &wiring->management);

	for (int i = 0; i < wiring->function_count; i++) {
		if (take_lock(hardware, host, wiring->pci[i], problem) < 0)
			return -1;
	}
	return *bus.text ? take_lock(hardware, host, bus.text, problem) : 0;
}

static int open_management(struct hardware_rig *hardware, const struct host *host,
			   const struct wiring *wiring, struct problem *problem)
{
	const struct management_wiring *management = &wiring->management;
	struct adapter *adapter = NULL;

	switch (management->back_end) {
	case MANAGEMENT_NONE:
		return 0;
	case MANAGEMENT_VIRTUAL:
		return problem_set(problem, "a real drive cannot have a virtual SMBus");
	case MANAGEMENT_I2C_DEV:
		adapter = i2c_dev_open(host, management, true, problem);
		break;
	case MANAGEMENT_AARDVARK:
		adapter = aardvark_open(management, problem);
		break;
	case MANAGEMENT_KERNEL_MCTP:
		hardware->rig.mctp = kernel_mctp_open(host, wiring, &hardware->clock, problem);
		if (!hardware->rig.mctp)
			return -1;
		if (!management->i2c_path)
			return 0;
		adapter = i2c_dev_open(host, management, false, problem);
		break;
	}
	if (adapter)
		hardware->rig.smbus = smbus_start(adapter, wiring, &hardware->clock, problem);
	return hardware->rig.smbus ? 0 : -1;
}

static void follow_rails(void *context, bool main_on, int64_t all_on_ns)
{
	struct hardware_rig *hardware = context;

	vfio_note_power(hardware->vfio, main_on);
	if (hardware->rig.smbus)
		smbus_note_rails(hardware->rig.smbus, all_on_ns);
}

/*
 * A drive that is present is unbound from the kernel's driver first, in case a line has the wrong
 * polarity and cuts its power. For an absent drive the lines come first, since it may just be off.
 */
static int take_drive_and_lines(struct hardware_rig *hardware, const struct host *host,
				const struct wiring *wiring, struct problem *problem)
{
	struct line_port *lines = lines_port(hardware->lines);
	bool can_wake = lines->wired[LINE_MAIN_POWER] || lines->wired[LINE_PERST];
	bool drive_first = !can_wake || vfio_drive_is_there(hardware->vfio);

	if (drive_first && vfio_take(hardware->vfio, 0, problem) < 0)
		return -1;
	if (neighbours_take(hardware->neighbours, problem) < 0 ||
	    lines_start(hardware->lines, problem) < 0)
		return -1;
	hardware->sequence = power_sequence_new(lines, &hardware->clock.port, wiring,
						(struct rail_watcher){ follow_rails, hardware });
	if (drive_first)
		return 0;
	/* If the bench only has the wrong address, the host may be using the drive on these wires.
	 */
	if (!guard_kernel_has_drive(host, wiring->serial) &&
	    power_sequence_reset(hardware->sequence, problem) < 0)
		return -1;
	return vfio_take(hardware->vfio, POWER_UP_TIMEOUT_NS, problem)
		       ?: neighbours_take(hardware->neighbours, problem);
}

void hardware_rig_survey_on(struct host_survey *survey, const struct host *host,
			    const struct wiring *wiring)
{
	dma_survey(survey, host, wiring);
	port_survey(survey, host, wiring);
	quirks_survey(survey, host, wiring);
	gpio_survey(survey, host, wiring);
}

static int assemble(struct hardware_rig *hardware, const struct host *host,
		    const struct wiring *wiring, struct problem *problem)
{
	if (lock_slot(hardware, host, wiring, problem) < 0)
		return -1;
	hardware->vfio = vfio_new(host, wiring, problem);
	hardware->neighbours = hardware->vfio ? neighbours_new(host, wiring, problem) : NULL;
	if (!hardware->neighbours)
		return -1;
	hardware_rig_survey_on(&hardware->survey, host, wiring);
	if (host_survey_refusal(&hardware->survey, problem) < 0)
		return -1;
	hardware->lines = lines_new(host, wiring, &hardware->clock, problem);
	if (!hardware->lines ||
	    sampler_prepare(&hardware->sampler, wiring->sampler_cpu, wiring->sampler_priority,
			    problem) < 0 ||
	    open_management(hardware, host, wiring, problem) < 0 ||
	    take_drive_and_lines(hardware, host, wiring, problem) < 0)
		return -1;
	/* Under lockdown the survey has already said that no mask can be written. */
	if (!kernel_is_locked_down(host))
		vfio_survey_masks(hardware->vfio, &hardware->survey);
	hardware->rig.host = &hardware->survey;
	hardware->rig.lines = power_sequence_port(hardware->sequence);
	hardware->rig.function_count = wiring->function_count;
	for (int i = 0; i < wiring->function_count; i++)
		hardware->rig.functions[i] = vfio_port(hardware->vfio, i);
	return sampler_begin(&hardware->sampler, problem);
}

struct rig *hardware_rig_open_on(const struct host *host, const struct wiring *wiring,
				 struct problem *problem)
{
	struct hardware_rig *hardware = must_alloc(1, sizeof(*hardware));
	struct failures failures = { .all = problem, .result = -1 };

	hardware->clock = real_clock_start();
	hardware->rig.clock = &hardware->clock.port;
	hardware->rig.close = rig_close;
	if (assemble(hardware, host, wiring, problem) == 0)
		return &hardware->rig;
	undo(hardware, false, &failures);
	return NULL;
}

const char *hardware_rig_shared_part_on(const struct host *host, const struct wiring *a,
					const struct wiring *b)
{
	if (root_bus_is_shared(host, &a->management, &b->management))
		return a->management.back_end == MANAGEMENT_AARDVARK ? "what may be one Aardvark"
								     : "an SMBus";
	return iommu_group_is_shared(host, a, b) ? "an IOMMU group" : NULL;
}

const char *hardware_rig_shared_part(const struct wiring *a, const struct wiring *b)
{
	return hardware_rig_shared_part_on(&THIS_HOST, a, b);
}

void hardware_rig_survey(struct host_survey *survey, const struct wiring *wiring)
{
	hardware_rig_survey_on(survey, &THIS_HOST, wiring);
}

struct rig *hardware_rig_open(const struct wiring *wiring, struct problem *problem)
{
	return hardware_rig_open_on(&THIS_HOST, wiring, problem);
}
