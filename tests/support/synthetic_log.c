#include "tests/support/synthetic_log.h"

#include "harness/util/memory.h"
#include "tests/support/files.h"
#include "tests/support/test.h"

#define LOG_HEADER_BYTES 512
#define EVENT_HEADER_BYTES 24

struct synthetic_log *synthetic_log_new(void)
{
	struct synthetic_log *log = test_keep(must_alloc(1, sizeof(*log)));

	synthetic_log_clear(log);
	return log;
}

void synthetic_log_clear(struct synthetic_log *log)
{
	memset(log->data, 0, LOG_HEADER_BYTES);
	log->length = LOG_HEADER_BYTES;
	log->data[0] = 0x0d;
	put_le64(log->data + 8, LOG_HEADER_BYTES);
	log->data[16] = 3;
	put_le16(log->data + 18, LOG_HEADER_BYTES - 20);
}

size_t synthetic_log_add(struct synthetic_log *log, uint8_t type, uint8_t revision,
			 size_t vendor_bytes, struct bytes data)
{
	size_t offset = log->length;
	uint8_t *event = log->data + offset;

	log->length += EVENT_HEADER_BYTES + vendor_bytes + data.length;
	if (log->length > SYNTHETIC_LOG_ROOM)
		ck_abort_msg("the synthetic log is full");
	memset(event, 0, EVENT_HEADER_BYTES);
	event[0] = type;
	event[1] = revision;
	event[2] = EVENT_HEADER_BYTES - 3;
	put_le16(event + 4, 1);
	put_le16(event + 20, vendor_bytes);
	put_le16(event + 22, vendor_bytes + data.length);
	memset(event + EVENT_HEADER_BYTES, 0xee, vendor_bytes);
	memcpy(event + EVENT_HEADER_BYTES + vendor_bytes, data.data, data.length);

	put_le32(log->data + 4, get_le32(log->data + 4) + 1);
	put_le64(log->data + 8, log->length);
	return offset;
}

size_t synthetic_log_add_unsafe(struct synthetic_log *log, uint8_t revision, u128 count,
				uint8_t cause)
{
	uint8_t data[21] = { 0x08, [20] = cause };

	put_le128(data + 4, count);
	return synthetic_log_add(log, 0x05, revision, 0,
				 (struct bytes){ data, revision < 2 ? 20 : 21 });
}

size_t synthetic_log_add_filler(struct synthetic_log *log, uint32_t number)
{
	uint8_t data[FILLER_EVENT_BYTES - EVENT_HEADER_BYTES] = { 0 };

	put_le32(data + 24, number);
	return synthetic_log_add(log, 0x04, 1, 0, (struct bytes){ data, sizeof(data) });
}
