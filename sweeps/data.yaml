# A smooth surrogate of a table. A fifth of the rows is held out, and each seed holds out others.
name: data
problems:
  engine:
    data: torque.csv
    inputs: [rpm, load]
    output: torque
    validation: 0.2
grids:
  - problem: engine
    degree: 0..2
    splines: [2, 4, 6]
    cells: [2, 4]
    epochs: 200
    ridge: 1e-6
    seed: 1..3
