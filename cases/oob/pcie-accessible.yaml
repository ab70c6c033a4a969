name: oob/pcie-accessible
about: A controller that is running, shut down or disabled is not inaccessible to PCIe Commands.
covers: [oob.pcie-inaccessible]
matrix:
  controller: [0, 1]
steps:
  - &read {oob: {command: pcie-config-read, controller: $controller}}
  - shutdown: {kind: abrupt, controller: $controller}
  - await: shutdown-complete
  - *read
  - disable: {controller: $controller}
  - *read
