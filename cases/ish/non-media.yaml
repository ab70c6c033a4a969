name: ish/non-media
about: ISH changes nothing for commands that need no media, and they leave the next cut safe.
covers: [ish.non-media]
steps:
  - load: {writes: 64, optional: true}
  - shutdown: normal
  - await: shutdown-complete
  - oob: {command: identify, ish: false}
  - oob: {command: identify, ish: true}
  - oob: {command: smart-log, ish: false}
  - oob: {command: smart-log, ish: true}
  - power: off
  - power: on
