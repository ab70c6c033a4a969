name: ish/after-shutdown
about: At SHST 10b, each media command with ISH is served, on either slot, and SHST stays.
covers: [ish.not-aborted, ish.keeps-shst]
matrix:
  slot: [0, 1]
steps:
  - shutdown: normal
  - await: shutdown-complete
  - oob: controller-health
  - oob: {command: firmware-slot-log, ish: true, slot: $slot}
  - oob: controller-health
  - oob: {command: firmware-slot-log, ish: true, slot: $slot}
  - oob: {command: firmware-slot-log, ish: true, slot: $slot}
  - oob: controller-health
