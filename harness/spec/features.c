#include "harness/spec/features.h"

#include "harness/spec/admin.h"
#include "harness/util/bytes.h"

/* The burst changes too, since a drive without weighted round robin need not keep the weights. */
static uint32_t nearby_arbitration(uint32_t value)
{
	return (value & 0xffff0007) ^ 1 ^ ((value + 0x100) & 0xff00);
}

/* A higher threshold cannot raise a warning. */
static uint32_t nearby_threshold(uint32_t kelvin)
{
	return kelvin == UINT16_MAX ? kelvin - 1 : kelvin + 1;
}

/* Light throttling begins 1 K sooner. If it is off, it stays off. */
static uint32_t nearby_throttling(uint32_t value)
{
	return bits_of(value, 31, 16) > 1 ? value - (1U << 16) : value;
}

static uint32_t nearby_count(uint32_t count)
{
	return (count + 1) & UINT8_MAX;
}

/* The write cache decides what a write load is promised, so only its own step changes it. */
static uint32_t unchanged(uint32_t value)
{
	return value;
}

const struct watched_feature watched_features[WATCHED_FEATURE_COUNT] = {
	{ NVME_FEAT_FID_ARBITRATION, "Arbitration", 0xffffff07, 0, false, nearby_arbitration },
	{ NVME_FEAT_FID_TEMP_THRESH, "Temperature Threshold", 0xffff, 0x3f0000, false,
	  nearby_threshold },
	{ NVME_FEAT_FID_VOLATILE_WC, "Volatile Write Cache", 0x1, 0, false, unchanged },
	{ NVME_FEAT_FID_HCTM, "Host Controlled Thermal Management", 0xffffffff, 0, true,
	  nearby_throttling },
	{ NVME_FEAT_FID_SW_PROGRESS, "Software Progress Marker", 0xff, 0, true, nearby_count },
};

const struct watched_feature *watched_feature(uint8_t id)
{
	for (size_t i = 0; i < WATCHED_FEATURE_COUNT; i++) {
		if (watched_features[i].id == id)
			return &watched_features[i];
	}
	return NULL;
}

uint32_t feature_data_bytes(uint32_t cdw10, uint32_t cdw11)
{
	static const uint16_t bytes[UINT8_MAX + 1] = {
		[0x03] = 4096, [0x0c] = 256,  [0x0d] = 4096, [0x0e] = 8,    [0x13] = 512,
		[0x16] = 512,  [0x1c] = 4096, [0x1f] = 256,  [0x21] = 512,  [0x78] = 512,
		[0x79] = 512,  [0x7d] = 4096, [0x7e] = 4096, [0x7f] = 4096,
	};
	uint32_t id = bits_of(cdw10, 7, 0);

	if (bits_of(cdw10, 10, FEATURE_SELECT_SHIFT) == NVME_GET_FEATURES_SEL_SUPPORTED)
		return 0;
	if (id == NVME_FEAT_FID_HOST_ID)
		return cdw11 & 1 ? 16 : 8;
	return bytes[id];
}

uint32_t feature_selector_mask(uint8_t feature)
{
	switch (feature) {
	case NVME_FEAT_FID_TEMP_THRESH:
		return 0x003f0000;
	case NVME_FEAT_FID_IRQ_CONFIG:
	case NVME_FEAT_FID_ENDURANCE_EVT_CFG:
		return 0x0000ffff;
	default:
		return 0;
	}
}

bool feature_set_lasts(uint32_t cdw10)
{
	/* Base 2.1, Figure 385. Those whose value is in a buffer are left out. */
	static const uint8_t persistent[] = {
		0x10, 0x12, 0x17, 0x19, 0x1a, 0x1b, 0x1d, 0x80, 0x83
	};

	return cdw10 & FEATURE_SAVE || memchr(persistent, (uint8_t)cdw10, sizeof(persistent));
}
