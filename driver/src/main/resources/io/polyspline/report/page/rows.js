// A fit beside its rows of data: what is left over, and what each input does.

function rowClouds(rows, across, up) {
  return rows.map((set, i) =>
    ({name: set.name, points: curve(across(set), up(set)), draw: 'cloud', colour: i ? COLOURS[3] : GREY}));
}

function residualPlot(title, x, rows, across) {
  return plot({title, x, y: {name: 'network − data'}, series: rowClouds(rows, across, set => set.residuals)});
}

function residualsAgainstFit(problem, rows) {
  return residualPlot('Error against the fit', {name: `fitted ${problem.output}`}, rows, set => set.fitted);
}

function residualFigures(problem, rows) {
  if (!rows.length) return null;
  const points = rows.flatMap(set => set.residuals.map((value, i) => ({x: set.inputs[0][i], y: set.inputs[1][i], value})));
  return [
    problem.axes.length === 2 && planeMap({
      title: 'Error at the data', axes: problem.axes, name: 'network − data', points,
      shades: logShades('error', points.map(point => point.value), 3),
    }),
    residualsAgainstFit(problem, rows),
    problem.axes.map((axis, i) => residualPlot(`Error against ${axis.name}`, inputAxis(axis), rows, set => set.inputs[i])),
  ];
}

/** All on one scale, so that the inputs that matter stand out. */
function effectFigures(problem, {effects, rows}) {
  const withResidual = (set, axis) => {
    const {x, value} = effects[axis];
    return set.inputs[axis].map((at, row) => {
      const next = Math.max(1, x.findIndex((other, i) => other >= at || i === x.length - 1));
      const share = (at - x[next - 1]) / (x[next] - x[next - 1] || 1);
      return value[next - 1] + share * (value[next] - value[next - 1]) - set.residuals[row];
    });
  };
  const range = steadyRange(effects.flatMap((effect, axis) => [...effect.value, ...rows.flatMap(set => withResidual(set, axis))]));
  return effects.map(({x, value}, axis) => plot({
    title: `Effect of ${problem.axes[axis].name}`, x: inputAxis(problem.axes[axis]), y: {name: problem.output, range},
    note: axis ? null : 'The mean of the fit over a sample of rows, as this input varies. Dots add each row\'s residual.',
    series: [
      rowClouds(rows, set => set.inputs[axis], set => withResidual(set, axis)),
      {name: 'effect', points: curve(x, value), draw: 'curve', colour: COLOURS[0]},
    ],
  }));
}
