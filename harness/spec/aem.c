#include "harness/spec/aem.h"

#define SUPPORTED_HEADER_BYTES 5
#define SUPPORTED_ENTRY_BYTES 3
#define LIST_HEADER_BYTES 7
#define OCCURRENCE_HEADER_BYTES 9

bool aem_supports(struct bytes list, uint8_t event)
{
	size_t at;

	if (list.length < SUPPORTED_HEADER_BYTES)
		return false;
	at = list.data[4];
	for (int i = 0; i < list.data[0] && at + SUPPORTED_ENTRY_BYTES <= list.length; i++) {
		if (list.data[at + 1] == event)
			return true;
		at += list.data[at];
	}
	return false;
}

bool aem_next_shutdown(struct bytes list, size_t *at, struct shutdown_occurrence *occurrence)
{
	size_t end;

	if (list.length < LIST_HEADER_BYTES)
		return false;
	end = (size_t)min_i64((int64_t)list.length, bits_of(get_le32(list.data + 2), 22, 0));
	*at = *at ?: (size_t)max_i64(list.data[5], LIST_HEADER_BYTES);
	while (*at + OCCURRENCE_HEADER_BYTES <= end) {
		const uint8_t *entry = list.data + *at;

		*at += (size_t)entry[0] + entry[1] + entry[2];
		if (entry[0] < OCCURRENCE_HEADER_BYTES || *at > end)
			return false;
		if (entry[3] != AE_SHUTDOWN_STATUS)
			continue;
		*occurrence = (struct shutdown_occurrence){ .scope = bits_of(entry[8], 3, 0),
							    .controller_id = get_le16(entry + 4),
							    .has_status = entry[1] };
		if (entry[1]) {
			occurrence->shst = bits_of(entry[entry[0]], 1, 0);
			occurrence->subsystem_type = bits_of(entry[entry[0]], 2, 2);
		}
		return true;
	}
	return false;
}

int aem_generation(struct bytes list)
{
	return list.length < LIST_HEADER_BYTES ? -1 : (int)bits_of(list.data[6], 7, 3);
}

bool aem_overflowed(struct bytes list)
{
	return list.length >= LIST_HEADER_BYTES && bits_of(list.data[4], 7, 7);
}
