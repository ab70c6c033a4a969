name: pel/unsafe-cut
about: An unsafe cut is logged once, with its count and without the out-of-band bit, though ISH was used at 00b.
covers: [pel.event-revision, pel.oob-bit, pel.reserved-zero]
steps:
  - oob: {command: firmware-slot-log, ish: true}
  - power: off
  - power: on
