name: shutdown/before-media
about: A shutdown as soon as RDY is set completes, and is safe, though the media may still be recovering from a cut.
covers: [shutdown.completes]
matrix:
  mode: [with-media, independent]
steps:
  - load: {writes: 64, optional: true}
  - power: off
  - power: {state: on, enable: false}
  - enable: {ready_mode: $mode, wait: false}
  - await: ready-changed
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: on
