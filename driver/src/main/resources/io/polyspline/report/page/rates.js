// The fitted rates of one study, for the chosen number of cells.

function rateTables({problem, study, cells}) {
  // A series in p has one number of splines, so it is tied if it has as many cells.
  const isChosen = rate => (cells === TIED ? rate.cells === null || rate.cells === rate.splines : rate.cells === cells);
  const rates = study.rates.map(rate => ({...rate, ...rate.series, ...rate.fit}));
  const measures = {l2_error: 'L2 error', error_estimate: 'estimated L2 error', error: problem.measure};
  const rateTable = (title, kind, columns) => {
    const rows = table(columns, rates.filter(rate => rate.kind === kind && isChosen(rate)));
    return rows && el('div', el('h4', `${title} of the ${measures[rates[0].measure]}`), rows);
  };
  const fitted = name => ({name, value: rate => rate.rate, show: rate => rate.toFixed(2)});
  const basis = name => textColumn(name, rate => rate.note ?? rate.used.map(point => point.at).join(', '), text => el('div.phrase', text));
  return [
    rateTable('Order in h', 'H', [
      countColumn('degree', rate => rate.degree), fitted('order'), countColumn('theory', rate => rate.theory),
      basis('splines used'),
    ]),
    rateTable('Decay in p', 'P',
        [countColumn('splines', rate => rate.splines), fitted('digits per degree'), basis('degrees used')]),
  ];
}
