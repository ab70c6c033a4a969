/* Whether VFIO can take a slot's functions, and whether their DMA would reach the right memory. */
#pragma once

#include "drivers/host/survey.h"
#include "drivers/host/sysfs.h"
#include "drivers/wiring.h"

/* Changes nothing. Of a function that is not on the bus, little can be said. */
void dma_survey(struct host_survey *survey, const struct host *host, const struct wiring *wiring);

/* Whether the function has an IOMMU, rather than no group or VFIO's stand-in for one. */
bool function_has_iommu(const struct host *host, const char *address);

/* Whether a function of one slot is in the IOMMU group of a function of the other. */
bool iommu_group_is_shared(const struct host *host, const struct wiring *a, const struct wiring *b);
