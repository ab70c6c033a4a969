name: ish/wake-then-wait
about: A cut long after an ISH wake is counted as the vendor declares, whether the media went back or not.
covers: [smart.ish-wake]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: firmware-slot-log, ish: true}
  - wait: media-return-time + 200ms
  # Every wake has to end in that way, not only the first.
  - oob: {command: firmware-slot-log, ish: true, slot: 1}
  - wait: media-return-time + 200ms
  - power: off
  - power: on
