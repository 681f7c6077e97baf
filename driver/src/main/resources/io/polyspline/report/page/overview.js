// The top of the page: the best network per problem, and what failed or is missing.

function overview(report) {
  const {progress} = report;
  return el('section', {id: 'overview', 'data-part': 'overview'},
      el('h1', report.title),
      el('p.lead', `${counted(progress.finished, 'finished trial')} on ${counted(report.problemCount, 'problem')}`,
          progress.finished ? `, with ${duration(progress.seconds)} of training in all.` : '.'),
      statusLine(progress),
      el('h2', 'Best network per problem'),
      answers(report),
      failures(report));
}

function statusLine({finished, failed, missing, state}) {
  const remarks = present([
    state === 'running' && 'The sweep was still running when this report was made.',
    state === 'killed' && 'The last run did not end properly.',
    failed > 0 && `${counted(failed, 'trial')} failed.`,
    missing > 0 && `${counted(missing, 'planned trial')} ${missing === 1 ? 'has' : 'have'} no result yet.`,
    finished === 0 && 'No trial has finished.',
  ]);
  if (remarks.length) return el('p.status.warning', remarks.join(' '));
  return el('p.status', state === 'ended' ? 'No trial failed, and none is missing.' : 'No trial failed.');
}

/** A few problems are set as cards, and many as a table. */
function answers({answers: given, problems, problemCount}) {
  const all = given.map(worded).map(answer => (answer.best && outgrowsBaselines(answer) ? {...answer, baseline: null} : answer));
  if (!all.length) return el('p', 'This directory has no problems yet.');
  const link = name => {
    const index = problems.findIndex(problem => problem.name === name);
    return index < 0 ? name : el('a', {href: `#problem-${index}`}, name);
  };
  const charted = all.filter(answer => answer.best).length;
  return [
    all.length <= 8 ? el('div.cards', all.map(answer => answerCard(answer, link))) : answerTable(all, link),
    all.some(answer => answer.baseline) &&
      el('p.note', 'The baseline is the best classical fit tried that has no more parameters than the network.'),
    problemCount > all.length && el('p.note', `The table lists ${whole(all.length)} of the problems.`),
    charted > problems.length && el('p.note',
        `To keep this page small, ${counted(problems.length, 'problem')} have charts. The files in summary/ cover all.`),
  ];
}

/** A sentence with its `keys` set as code. */
function withCode(sentence) {
  return sentence.split('`').map((part, i) => (i % 2 ? el('code', part) : part));
}

function suspectWarning({suspect}) {
  return suspect && el('p.status.warning.suspect', el('b', 'Warning: this network is suspect: '), withCode(suspect));
}

/** A word in a table, which opens to the reason. */
function suspectMark(reason) {
  return el('details.suspect', el('summary.trouble', 'suspect'), el('div.reason', withCode(reason)));
}

function answerCard(answer, link) {
  const {best, baseline} = answer;
  const troubles = present([answer.suspects > 0 && `${whole(answer.suspects)} suspect`,
    answer.failed > 0 && `${whole(answer.failed)} failed`,
    answer.missing > 0 && `${whole(answer.missing)} missing`]);
  return el('div.card',
      el('h3', link(answer.name)),
      best ? [
        el('p.headline', scoreText(answer, score(best))),
        el('p.measure', answer.scoreName, answer.ranksByLoss && `, with ${boundaryText(best.settings)}`),
        suspectWarning(best),
        el('p', shapeText(best.settings)),
        el('p.note', `${counted(best.parameters, 'parameter')}, by ${best.settings.optimizer}`),
      ] : el('p.measure', 'No finished trial'),
      el('p.note', counted(answer.finished, 'finished trial'), troubles.map(trouble => [', ', el('b.trouble', trouble)])),
      baseline && el('p.note.rival', 'Baseline ', el('b', measured(baseline.figures.error)), el('br'), methodName(baseline)));
}

function answerTable(all, link) {
  return table([
    textColumn('problem', answer => answer.name, link),
    {name: 'best', value: answer => answer.best && score(answer.best), show: (best, answer) => scoreText(answer, best)},
    textColumn('measure', answer => answer.best && answer.scoreName),
    textColumn('verdict', answer => answer.best?.suspect, suspectMark),
    ...['degree', 'splines', 'cells'].map(name => countColumn(name, answer => answer.best?.settings[name])),
    textColumn('optimizer', answer => answer.best?.settings.optimizer),
    countColumn('parameters', answer => answer.best?.parameters),
    countColumn('unknowns', answer => answer.best?.unknowns),
    realColumn('baseline', answer => answer.baseline?.figures.error),
    countColumn('trials', answer => answer.finished),
    countColumn('suspect', answer => answer.suspects || null),
    countColumn('failed', answer => answer.failed || null),
    countColumn('missing', answer => answer.missing || null),
  ], all, 25);
}

function failures({failures: causes, progress}) {
  if (!causes.length) return null;
  const listed = causes.reduce((sum, cause) => sum + cause.trials, 0);
  return el('section', {'data-part': 'failures'},
      el('h2', 'What failed'),
      el('p.lead', 'Trials that have not finished since, by their latest reason. The same command tries them again.',
          listed < progress.failed && ` This lists ${whole(listed)} of them, and failures/ has all.`),
      table([
        textColumn('problem', cause => cause.problem),
        countColumn('trials', cause => cause.trials),
        textColumn('reason', cause => cause.reason, reason => el('div.reason', reason)),
        textColumn('for example', cause => cause.trialId, (id, cause) => [shapeText(cause), el('br'), el('code', id)]),
      ], causes));
}
