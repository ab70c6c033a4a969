name: smoke
cases:
  - shutdown/idle
  - oob/normal-operation
  - oob/during-shutdown[kind=normal]
  - oob/after-shutdown[kind=normal]
  - ish/wakes-media[kind=normal]
  - smart/cut-while-running
  - smart/cut-after-shutdown[kind=abrupt]
