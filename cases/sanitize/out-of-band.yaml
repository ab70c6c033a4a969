name: sanitize/out-of-band
about: A sanitize that the Management Endpoint has started erases the data, and restricts the endpoint too.
covers: [sanitize.log, sanitize.restricts, sanitize.erases]
steps:
  - load: 1
  - command: {command: read, as: before}
  - oob: {command: sanitize, or_skip: true}
  - command: read
  - command: sanitize-log
  - oob: {command: firmware-slot-log, bytes: 64}
  - oob: {command: smart-log, bytes: 16}
  - command: sanitize-log
  - await: erase-complete
  - command: {command: read, as: after}
