#include "drivers/vfio/dma_survey.h"

#include <stdlib.h>
#include <string.h>

#include "drivers/vfio/device_tree.h"

/* ACPI's segments have 16 bits, and Linux numbers the domains of Intel VMD above them. */
#define FIRST_VMD_DOMAIN 0x10000

#if defined(__x86_64__)
#define DMA_IS_ALWAYS_COHERENT true
#else
#define DMA_IS_ALWAYS_COHERENT false
#endif

bool function_has_iommu(const struct host *host, const char *address)
{
	return path_exists(path_of_pci(host, address, "iommu_group")) &&
	       !attribute_is(sysfs_read(path_of_pci(host, address, "iommu_group/name")),
			     "vfio-noiommu");
}

static bool has_vfio(const struct host *host)
{
	return path_exists(path_of("%s/bus/pci/drivers/vfio-pci", host->sys));
}

/* Returns whether the function is behind VMD. */
static bool survey_vmd(struct host_survey *survey, const char *address)
{
	if (strtoul(address, NULL, 16) < FIRST_VMD_DOMAIN) {
		host_survey_add(survey, HOST_FIT, "VMD: the drive is not behind Intel VMD");
		return false;
	}
	host_survey_add(survey, HOST_UNFIT,
			"VMD: %s is behind Intel VMD, and does its DMA as the VMD device; turn VMD "
			"off for its port in the firmware, which changes its address. Do not "
			"unbind vmd: that removes every drive behind it",
			address);
	return true;
}

static bool is_in_the_bench(const struct wiring *wiring, const char *address)
{
	for (int i = 0; i < wiring->function_count; i++)
		if (strcmp(wiring->pci[i], address) == 0)
			return true;
	return false;
}

/* These are the drivers that set `driver_managed_dma` in Linux. */
static bool leaves_dma_alone(struct attribute driver)
{
	return attribute_is(driver, "") || attribute_is(driver, "pcieport") ||
	       attribute_is(driver, "pci-stub") || strstr(driver.text, "vfio");
}

static void survey_group(struct host_survey *survey, const struct host *host,
			 const struct wiring *wiring, const char *address)
{
	glob_t members = paths_matching(path_of_pci(host, address, "iommu_group/devices/*"));
	struct problem others = { "" };

	for (size_t i = 0; i < members.gl_pathc; i++) {
		const char *member = path_last_part(members.gl_pathv[i]);
		struct attribute driver = sysfs_link(path_of("%s/driver", members.gl_pathv[i]));

		if (!is_in_the_bench(wiring, member) && !leaves_dma_alone(driver))
			problem_say(&others, "%s %s (%s)", others.text, member, driver.text);
	}
	globfree(&members);
	if (*others.text)
		host_survey_add(survey, HOST_UNFIT,
				"IOMMU: %s shares its IOMMU group with%s; list the drive's other "
				"functions in the bench, or move the drive to a slot that is wired "
				"to the processor, or unbind what the host does not need",
				address, others.text);
	else
		host_survey_add(survey, HOST_FIT,
				"IOMMU: on, and no other driver uses the drive's group");
}

static void survey_no_iommu_mode(struct host_survey *survey, const struct host *host,
				 const struct wiring *wiring, const char *address)
{
	struct path mode =
		path_of("%s/module/vfio/parameters/enable_unsafe_noiommu_mode", host->sys);

	if (!wiring->no_iommu)
		host_survey_add(survey, HOST_UNFIT,
				"IOMMU: %s is behind no IOMMU; turn on VT-d or AMD-Vi and boot "
				"with intel_iommu=on, or put `no_iommu: true` in the bench, which "
				"lets a faulty drive write anywhere in the host's memory",
				address);
	else if (!has_vfio(host))
		host_survey_add(survey, HOST_UNKNOWN,
				"IOMMU: none; no-IOMMU mode is checked once VFIO is loaded");
	else if (!path_exists(mode))
		host_survey_add(survey, HOST_UNFIT,
				"IOMMU: %s is behind no IOMMU, and this kernel lacks "
				"CONFIG_VFIO_NOIOMMU; turn the IOMMU on, or use another kernel",
				address);
	else if (!attribute_is(sysfs_read(mode), "Y"))
		host_survey_add(survey, HOST_UNFIT,
				"IOMMU: VFIO's no-IOMMU mode is off; run echo 1 > %s", mode.text);
	else
		host_survey_add(survey, HOST_FIT, "IOMMU: none, which the bench allows");
}

/* Without an IOMMU the drive is given physical addresses of cached memory, and VFIO checks none. */
static void survey_direct_dma(struct host_survey *survey, const struct host *host,
			      const char *address)
{
	struct tree_dma dma = device_tree_dma(host, address);

	if (dma.described && (!dma.coherent || dma.translated))
		host_survey_add(
			survey, HOST_UNFIT,
			"DMA: by this host's device tree, %s, so without an IOMMU the drive "
			"would see the wrong data; use another host, such as an x86-64 PC",
			dma.translated ? "PCIe devices reach memory at other addresses than "
					 "the processor does"
				       : "PCIe devices bypass the processor's caches");
	else if (dma.described || DMA_IS_ALWAYS_COHERENT)
		host_survey_add(survey, HOST_FIT, "DMA: coherent, and at physical addresses");
	else
		host_survey_add(survey, HOST_AT_RISK,
				"DMA: this host does not show whether it is coherent and at "
				"physical addresses, as it must be; turn the IOMMU on");
}

static void survey_function(struct host_survey *survey, const struct host *host,
			    const struct wiring *wiring, const char *address)
{
	if (survey_vmd(survey, address))
		return;
	if (!path_exists(path_of_pci(host, address, ""))) {
		host_survey_add(survey, HOST_UNKNOWN,
				"IOMMU: %s is not on the bus; this is checked once it is", address);
	} else if (function_has_iommu(host, address)) {
		survey_group(survey, host, wiring, address);
		host_survey_add(survey, HOST_FIT,
				"DMA: through the IOMMU, where VFIO takes only a coherent device");
	} else {
		survey_direct_dma(survey, host, address);
		survey_no_iommu_mode(survey, host, wiring, address);
	}
}

/* The first refusal is what a run reports, so those that no `modprobe` cures come first. */
void dma_survey(struct host_survey *survey, const struct host *host, const struct wiring *wiring)
{
	for (int i = 0; i < wiring->function_count; i++)
		survey_function(survey, host, wiring, wiring->pci[i]);
	if (!has_vfio(host))
		host_survey_add(survey, HOST_UNFIT,
				"VFIO: the vfio-pci driver is not loaded; run modprobe vfio-pci");
}

bool iommu_group_is_shared(const struct host *host, const struct wiring *a, const struct wiring *b)
{
	for (int i = 0; i < a->function_count; i++) {
		struct attribute group = sysfs_link(path_of_pci(host, a->pci[i], "iommu_group"));

		for (int k = 0; *group.text && k < b->function_count; k++) {
			if (attribute_is(sysfs_link(path_of_pci(host, b->pci[k], "iommu_group")),
					 group.text))
				return true;
		}
	}
	return false;
}
