name: cross/restart
about: >-
  Every pair of a way to shut down, a moment of it, traffic in band and out, and a reset leaves a controller
  that works again, in band and out, with no cut counted.
covers: [ready.timeouts]
since: {nvme: "2.0"}
combine: pairs
matrix:
  way:
    cc: {shutdown: $kind}
    disabled: [disable, {shutdown: $kind}]
    nssd: {shutdown: {kind: $kind, via: nssd}}
    mi: {shutdown: {kind: $kind, via: mi}}
  kind: [normal, abrupt]
  until: [complete, in-progress]
  smbus:
    health: [{oob: subsystem-health}, {oob: controller-health}]
    plain: {oob: {command: firmware-slot-log, slot: 1}}
    ish: [{oob: {command: firmware-slot-log, ish: true}}, {oob: firmware-slot-log}]
    in-flight:
      - oob: {command: firmware-slot-log, ish: true, wait: false}
      - await: oob-sent
      - oob: {command: identify, slot: 1}
  in-band:
    idle: []
    event-request: {event-request: off}
    in-flight: {command: {command: firmware-slot-log, count: 2, wait: false}}
  reset: [controller, function, subsystem, perst, management]
steps:
  - read-registers
  - load: {writes: 64, optional: true}
  - $in-band
  - $way
  - await: shutdown-$until
  - $smbus
  - read-registers
  - reset: $reset
  - read-registers
  - restart
  - oob: firmware-slot-log
