#include "drivers/neighbours.h"

#include "drivers/host/slot_lock.h"
#include "drivers/vfio/dma_survey.h"
#include "drivers/vfio/vfio.h"
#include "harness/util/memory.h"

struct held_drive {
	const struct neighbour *slot;
	int locks[RIG_MAX_FUNCTIONS];
	int lock_count;
	struct vfio *vfio;
	bool is_taken;
};

struct neighbours {
	struct host host;
	const struct wiring *own;
	size_t count;
	struct held_drive drives[];
};

static int blame(const struct held_drive *drive, struct problem *problem)
{
	return problem_set(problem, "slot \"%s\" is on the same supply, and %s", drive->slot->name,
			   problem->text);
}

static bool switches_anything(const struct wiring *wiring)
{
	for (int line = 0; line < LINE_PLA; line++) {
		if (wiring->lines[line].back_end != LINE_NOT_WIRED)
			return true;
	}
	return false;
}

static int reserve(struct held_drive *drive, const struct host *host, struct problem *problem)
{
	const struct wiring *wiring = drive->slot->wiring;

	for (int i = 0; i < wiring->function_count; i++) {
		int lock = slot_lock_take(host, wiring->pci[i], problem);

		if (lock < 0)
			return blame(drive, problem);
		drive->locks[drive->lock_count++] = lock;
	}
	drive->vfio = vfio_new(host, wiring, problem);
	return drive->vfio ? 0 : blame(drive, problem);
}

struct neighbours *neighbours_new(const struct host *host, const struct wiring *wiring,
				  struct problem *problem)
{
	struct neighbours *neighbours = must_alloc(
		1, sizeof(*neighbours) + wiring->neighbour_count * sizeof(struct held_drive));
	struct problem ignored;

	neighbours->host = *host;
	neighbours->own = wiring;
	for (size_t i = 0; i < wiring->neighbour_count && switches_anything(wiring); i++) {
		struct held_drive *drive = &neighbours->drives[neighbours->count];

		if (!wiring->neighbours[i].shares_supply)
			continue;
		drive->slot = &wiring->neighbours[i];
		neighbours->count++;
		if (reserve(drive, host, problem) < 0) {
			neighbours_close(neighbours, &ignored);
			return NULL;
		}
	}
	return neighbours;
}

/* VFIO opens a group only once, and then only if no kernel driver has any device in it. */
static bool group_is_held(const struct neighbours *neighbours, const struct wiring *wiring)
{
	bool held = iommu_group_is_shared(&neighbours->host, wiring, neighbours->own);

	for (size_t i = 0; i < neighbours->count && !held; i++)
		held = neighbours->drives[i].is_taken &&
		       iommu_group_is_shared(&neighbours->host, wiring,
					     neighbours->drives[i].slot->wiring);
	return held;
}

int neighbours_take(struct neighbours *neighbours, struct problem *problem)
{
	for (size_t i = 0; i < neighbours->count; i++) {
		struct held_drive *drive = &neighbours->drives[i];

		if (drive->is_taken || !vfio_drive_is_there(drive->vfio) ||
		    group_is_held(neighbours, drive->slot->wiring))
			continue;
		if (vfio_take(drive->vfio, 0, problem) < 0)
			return blame(drive, problem);
		drive->is_taken = true;
	}
	return 0;
}

int neighbours_close(struct neighbours *neighbours, struct problem *problem)
{
	int result = 0;

	for (size_t i = 0; neighbours && i < neighbours->count; i++) {
		struct held_drive *drive = &neighbours->drives[i];

		if (vfio_close(drive->vfio, false, problem) < 0)
			result = blame(drive, problem);
		for (int k = 0; k < drive->lock_count; k++)
			descriptor_close(&drive->locks[k]);
	}
	free(neighbours);
	return result;
}
