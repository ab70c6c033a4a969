name: ish/held-in-reset
about: Under PERST#, a media command with ISH is served, whether or not a shutdown came first.
covers: [oob.disabled-controller]
steps:
  - load: {writes: 64, optional: true}
  - perst: assert
  - oob: {command: firmware-slot-log, ish: true}
  - oob: controller-health
  - fru
  - perst: release
  - enable
  - shutdown: normal
  - await: shutdown-complete
  - perst: assert
  - oob: {command: firmware-slot-log, ish: true}
  - perst: release
