/* MCTP packets as a capture that Wireshark reads. */
#pragma once

#include <stdio.h>

#include "harness/timeline/event.h"

void pcap_write_header(FILE *out);

/* Takes a PACKET event. `epoch_unix_ms` is the wall clock at the timeline's time 0. */
void pcap_write_packet(FILE *out, int64_t epoch_unix_ms, const struct event *event);
