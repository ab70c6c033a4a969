name: epf/discards-oob
about: An out-of-band command that is in progress at PLN# is never answered.
covers: [epf.discards-oob]
matrix:
  ish: [false, true]
steps:
  - pls: epf
  - oob: {command: firmware-slot-log, ish: $ish, wait: false}
  # Long enough for the drive to have decoded the request.
  - await: {for: oob-sent, plus: 1ms}
  - pln: assert
  - await: pla-released
  - await: oob-answered
