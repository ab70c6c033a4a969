name: shutdown/nssro
about: CSTS.NSSRO is set by a subsystem reset, and clear again after a power cycle.
covers: [shutdown.registers]
steps:
  - load: {writes: 64, optional: true}
  - write-register: nssro
  - reset: subsystem
  - enable
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
