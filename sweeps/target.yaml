# The network with the fewest parameters that reaches an error of 1e-4.
name: target
grids:
  - problem: sine
    degree: 0..6
    splines: [1, 2, 4, 8, 16, 32]
    cells: [1, 2, 4, 8, 16]
    target: 1e-4
