/* The Optionally Supported Command List of a Management Endpoint: NVMe-MI 2.1, 5.7.5. */
#pragma once

#include <stdbool.h>

#include "harness/spec/mi.h"
#include "harness/util/bytes.h"

/* Whether the list is there, and holds as many entries as it counts. */
bool optional_commands_are_known(struct bytes list);

/* Takes any bytes. */
bool optional_commands_have(struct bytes list, enum nmimt type, uint8_t opcode);

/* Whether the list is known and lacks this Admin command, which is optional out of band. */
bool optional_commands_lack_admin(struct bytes list, uint8_t opcode);
