name: cross/two-controllers
about: Two controllers are in different states at a cut, and an ISH command goes to either.
covers: [power.comes-back]
since: {nvme: "2.0"}
combine: pairs
matrix:
  writer: [0, 1]
  first:
    running: []
    shut-down: [{shutdown: {kind: normal, controller: 0}}, {await: shutdown-complete}]
    disabled: {disable: {controller: 0}}
  second:
    shut-down: [{shutdown: {kind: abrupt, controller: 1}}, {await: shutdown-complete}]
    shutting-down: [{shutdown: {kind: normal, controller: 1}}, {await: shutdown-in-progress}]
    reset: {reset: {kind: function, controller: 1}}
  ish:
    none: []
    first: {oob: {command: firmware-slot-log, ish: true, controller: 0}}
    second: {oob: {command: firmware-slot-log, ish: true, controller: 1}}
steps:
  - load: {writes: 64, controller: $writer, optional: true}
  - $first
  - $second
  - $ish
  - power: off
  - power: on
