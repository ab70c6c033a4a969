name: ish/while-enabling
about: ISH has a media command served while a controller that was shut down is being enabled.
covers: [oob.response-time]
steps:
  - shutdown: abrupt
  - await: shutdown-complete
  - disable: {wait: false}
  - oob: {command: firmware-slot-log, ish: true}
  - enable: {wait: false}
  - oob: {command: firmware-slot-log, ish: true, slot: 1}
  - enable
