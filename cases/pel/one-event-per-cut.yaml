name: pel/one-event-per-cut
about: Each of two unsafe cuts is logged once, with its own count, and the log stays well formed.
covers: [pel.well-formed, pel.event-per-count, pel.count-matches]
steps:
  - repeat:
      times: 2
      steps:
        - power: off
        - power: on
