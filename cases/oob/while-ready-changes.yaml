name: oob/while-ready-changes
about: The endpoint and the FRU device answer while the controller is being disabled and enabled.
covers: [oob.response-time]
x-requests: &requests
  - oob: firmware-slot-log
  - oob: {command: identify, slot: 1}
  - oob: controller-health
  - fru
steps:
  - disable: {wait: false}
  - *requests
  - enable: {wait: false}
  - *requests
  - enable
