name: oob/before-enable
about: With no enable since power-on, the endpoint serves every request; only a media command without ISH may get 24h.
covers: [oob.disabled-controller]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - power: off
  - power: {state: on, enable: false}
  - fru
  - oob: identify
  - oob: firmware-slot-log
  - oob: smart-log
  - oob: controller-health
  - oob: {command: firmware-slot-log, slot: 1}
