name: cross/cut
about: >-
  Every pair of a way to shut down, a moment of it, SMBus traffic, a reset and a power sequence
  leaves the right count, the right event and the right data.
covers: [power.comes-back]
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
    quiet: []
    plain: {oob: firmware-slot-log}
    ish: {oob: {command: firmware-slot-log, ish: true}}
    in-flight:
      - oob: {command: firmware-slot-log, ish: true, slot: 1, wait: false}
      - await: oob-sent
  reset:
    none: []
    function: {reset: function}
    subsystem: {reset: subsystem}
    perst: {reset: perst}
    restart: [restart]
  power:
    main: [{power: off}]
    both-rails: [{power: off}, {aux-power: off}, {wait: 100ms}, {aux-power: on}]
    twice: [{power: off}, {power: {state: on, enable: false}}, {power: off}]
steps:
  - load: {writes: 64, optional: true}
  - $way
  - await: shutdown-$until
  - $smbus
  - $reset
  - $power
  - power: on
