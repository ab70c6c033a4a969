name: oob/vpd-read-on-aux
about: An endpoint that claims to work on auxiliary power alone serves VPD Read there.
covers: [oob.aux-power]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - wait: endpoint-start-time + 100ms
  - oob: vpd-read
  - power: on
