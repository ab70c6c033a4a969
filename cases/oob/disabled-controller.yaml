name: oob/disabled-controller
about: A disabled controller still serves Admin commands out of band.
covers: [oob.disabled-controller, oob.response-time]
steps:
  - disable
  - oob: identify
  - oob: smart-log
  - oob: firmware-slot-log
  - enable
