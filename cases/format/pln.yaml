name: format/pln
about: After PLN# and a cut meet a Format, the drive comes back and can be formatted.
covers: [format.recovers]
matrix:
  mode: [epf, fq]
steps:
  - pls: $mode
  - command: {command: format, wait: false}
  # The quick command's completion carries an SQ head that shows the Format fetched.
  - command: {command: identify, wait: false}
  - wait: 5ms
  - pln: assert
  - await: {for: pla-released, plus: 4ms}
  - power: off
  - pln: release
  - power: on
  - await: erase-complete
  - command: format
  - command: read
