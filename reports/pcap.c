#include "reports/pcap.h"

#define MAGIC_NANOSECONDS 0xa1b23c4d
#define SNAP_BYTES 65535

/* MCTP has no link type of its own, so packets go in Linux's "cooked" frames. */
#define LINKTYPE_LINUX_SLL 113
#define HARDWARE_TYPE_MCTP 290
#define PROTOCOL_MCTP 0x00fa
#define SENT_TO_HOST 0
#define SENT_BY_HOST 4

struct file_header {
	uint32_t magic;
	uint16_t major;
	uint16_t minor;
	uint32_t reserved[2];
	uint32_t snap_bytes;
	uint32_t link_type;
};

struct record_header {
	uint32_t seconds;
	uint32_t nanoseconds;
	uint32_t kept_bytes;
	uint32_t bytes;
};

/* Big-endian, whatever the order of the other two. */
struct cooked_header {
	uint16_t direction;
	uint16_t hardware_type;
	uint16_t address_bytes;
	uint8_t address[8];
	uint16_t protocol;
};

void pcap_write_header(FILE *out)
{
	const struct file_header header = {
		.magic = htole32(MAGIC_NANOSECONDS),
		.major = htole16(2),
		.minor = htole16(4),
		.snap_bytes = htole32(SNAP_BYTES),
		.link_type = htole32(LINKTYPE_LINUX_SLL),
	};

	fwrite(&header, sizeof(header), 1, out);
}

void pcap_write_packet(FILE *out, int64_t epoch_unix_ms, const struct event *event)
{
	const struct bytes packet = event->packet.bytes;
	const struct cooked_header cooked = {
		.direction = htobe16(event->packet.from_drive ? SENT_TO_HOST : SENT_BY_HOST),
		.hardware_type = htobe16(HARDWARE_TYPE_MCTP),
		.protocol = htobe16(PROTOCOL_MCTP),
	};
	uint64_t at_ns = (uint64_t)epoch_unix_ms * NS_PER_MS + (uint64_t)event->when.last_ns;
	size_t kept = (size_t)min_i64((int64_t)packet.length, SNAP_BYTES - (int64_t)sizeof(cooked));
	const struct record_header record = {
		.seconds = htole32((uint32_t)(at_ns / NS_PER_S)),
		.nanoseconds = htole32((uint32_t)(at_ns % NS_PER_S)),
		.kept_bytes = htole32((uint32_t)(sizeof(cooked) + kept)),
		.bytes = htole32((uint32_t)(sizeof(cooked) + packet.length)),
	};

	fwrite(&record, sizeof(record), 1, out);
	fwrite(&cooked, sizeof(cooked), 1, out);
	if (kept)
		fwrite(packet.data, 1, kept, out);
}
