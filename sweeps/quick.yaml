# A first run, in seconds: a smooth function, one with kinks, and a PDE.
name: quick
grids:
  - problem: [sine, kinks]
    degree: 0..2
    splines: [4, 8, 16]
    cells: 4
    epochs: 100

  - problem: poisson1d
    degree: [0, 1]
    splines: 4
    cells: 3
    epochs: 100
    snapshots: 10
