name: smart/cut-after-reset
about: A cut counts at most once after a reset in or after a shutdown, and should count if SHST is 00b again.
covers: [smart.power-cycles]
# cross/cut has the other pairs of a moment and a reset.
matrix:
  reset:
    controller: [{await: shutdown-complete}, {reset: controller}]
    function: [{await: shutdown-in-progress}, {reset: function}]
    perst: [{await: shutdown-complete}, {reset: perst}]
    subsystem: [{await: shutdown-complete}, {reset: subsystem}]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - $reset
  - power: off
  - power: on
