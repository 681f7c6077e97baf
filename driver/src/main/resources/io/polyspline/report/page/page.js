// Puts the page together: the overview, then a chapter per problem.

function trialTable(problem) {
  const {trials, finished} = problem;
  const varying = varyingSettings(trials.map(trial => trial.settings));
  const unused = problem.idleSettings;
  const shared = Object.keys(trials[0].settings).filter(name => !varying.includes(name) && !unused.includes(name));
  const lossDigits = problem.lossIsEnergy ? 8 : 3;
  return section('trials', 'Trials',
      (trials.length < finished
        ? `${whole(trials.length)} of ${whole(finished)}: the best, and an even sample of the rest. trials/ has all. ` : '') +
      (trials.some(trial => trial.suspect) && !trials[0].suspect ? 'Suspect trials come last. ' : '') +
      (trials.length > 1 ? 'Choose a heading to sort by it.' : ''),
      table([
        trials.some(trial => trial.score !== trial.error) &&
          realColumn(trials.some(trial => trial.error !== null) ? 'score' : problem.score, trial => trial.score),
        realColumn(problem.measure, trial => trial.error),
        textColumn('verdict', trial => trial.suspect, suspectMark),
        varying.map(name => ({name, value: trial => trial.settings[name], text: typeof trials[0].settings[name] === 'string'})),
        realColumn('loss', trial => trial.loss, lossDigits),
        realColumn('floor', trial => trial.floor, lossDigits),
        hasOtherL2(problem) && realColumn('L2 error', trial => trial.l2),
        realColumn('H1 error', trial => trial.h1),
        realColumn('estimated L2 error', trial => (trial.error === null ? null : trial.estimate)),
        realColumn('boundary misfit', trial => trial.boundary),
        countColumn('unknowns', trial => trial.unknowns),
        countColumn('parameters', trial => trial.parameters),
        {name: 'seconds', value: trial => trial.seconds, show: seconds => real(seconds, 2)},
        textColumn('trial', trial => trial.id, id => el('code', id)),
      ], trials, 10),
      el('p.note', `${trials.length > 1 ? 'In all of these' : 'Settings'}: ${settingsText(trials[0].settings, shared)}.`));
}

function chapter(problem, index) {
  const parts = [bestNetwork, baselineComparison, paperComparison, convergence, optimizers, cost, histories, animation,
    importance, search, trialTable];
  return el('article', {id: `problem-${index}`, 'data-problem': problem.name},
      el('h2', problem.name),
      el('dl.definition', problem.definition.map(({label, text}) => [el('dt', label), el('dd', el('code', text))])),
      parts.map(part => part(problem)));
}

function showReport(report) {
  document.title = `${report.title}: polyspline report`;
  document.body.append(
      el('nav', {'aria-label': 'Problems'}, el('div', el('a', {href: '#overview'}, 'Overview'),
          report.problems.map((problem, index) => el('a', {href: `#problem-${index}`}, problem.name)))),
      el('main', overview(report),
          report.problems.map((problem, index) =>
            chapter({...worded(problem), ...problem.gallery, defaults: report.defaults,
              baselines: problem.baselines.map(baselineRow)}, index))),
      el('footer', `Made on ${report.made}`, report.version && ` from results of polyspline ${report.version}`,
          '. Charts are drawn with Apache ECharts.'));
  drawWaitingCharts();
  if (report.following) follow(report.following);
}

showReport(JSON.parse(document.getElementById('report-data').textContent));
