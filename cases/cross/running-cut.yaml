name: cross/running-cut
about: A cut with no shutdown counts once, whatever traffic, reset and power sequence go with it.
covers: [power.comes-back]
combine: pairs
matrix:
  smbus:
    quiet: []
    in-flight:
      - oob: {command: firmware-slot-log, ish: true, wait: false}
      - await: oob-sent
  reset:
    none: []
    function: {reset: function}
    held: {perst: assert}
  power:
    main: [{power: off}]
    aux-first: [{aux-power: off}, {power: off}, {wait: 100ms}, {aux-power: on}]
steps:
  - load: {writes: 64, flush_every: 24, optional: true}
  - $smbus
  - $reset
  - $power
  - power: on
