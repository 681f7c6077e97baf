// A figure: a captioned chart that follows the width of the page and can be saved as SVG.

/** Okabe and Ito's colours, which stay apart under the common kinds of colour blindness. */
const COLOURS = ['#0072b2', '#e69f00', '#009e73', '#d55e00', '#cc79a7', '#56b4e9', '#6b4c00', '#000000'];
const GREY = '#7b8794';

/** Charts drawn before the page first shows; any others follow without blocking it. */
const CHARTS_AT_ONCE = 80;

const layouts = new WeakMap();
const waitingCharts = [];
/** Where the pointer is within the chart under it, in pixels. */
let pointer = [0, 0];
const widthWatcher = new ResizeObserver(entries => requestAnimationFrame(() => {
  for (const {target} of entries) {
    const chart = echarts.getInstanceByDom(target);
    if (chart && target.clientWidth && Math.abs(chart.getWidth() - target.clientWidth) > 1) drawChart(target);
  }
}));

function colour(index) {
  return COLOURS[index % COLOURS.length];
}

/** `layout` maps a width in pixels to the chart's {height, option}. */
function figure(title, note, layout) {
  const canvas = el('div.chart', {role: 'img', 'aria-label': title});
  const track = event => {
    const {left, top} = canvas.getBoundingClientRect();
    pointer = [event.clientX - left, event.clientY - top];
  };
  for (const type of ['pointermove', 'pointerdown']) canvas.addEventListener(type, track, true);
  layouts.set(canvas, layout);
  waitingCharts.push(canvas);
  const save = el('button.quiet', {type: 'button', title: 'Save as SVG', onclick: () => saveSvg(canvas, title)}, 'SVG');
  return el('figure', el('figcaption', el('span', title), save), canvas, note ? el('p.note', note) : null);
}

/** Draws a figure again from another layout. */
function redraw(shown, layout) {
  const canvas = shown.querySelector('.chart');
  layouts.set(canvas, layout);
  drawChart(canvas);
}

function drawWaitingCharts(count = CHARTS_AT_ONCE) {
  waitingCharts.splice(0, count).filter(canvas => canvas.isConnected).forEach(drawChart);
  document.body.dataset.ready = waitingCharts.length === 0;
  if (waitingCharts.length) setTimeout(drawWaitingCharts, 0, 4);
}

function drawChart(canvas) {
  const width = canvas.clientWidth || 480;
  const {height, option} = layouts.get(canvas)(width);
  let chart = echarts.getInstanceByDom(canvas);
  if (!chart) {
    chart = echarts.init(canvas, null, {renderer: 'svg', width, height});
    widthWatcher.observe(canvas);
  } else if (chart.getWidth() !== width || chart.getHeight() !== height) {
    chart.resize({width, height});
  }
  chart.setOption({animation: false, backgroundColor: '#fff', textStyle: {fontFamily: FONT}, ...option}, true);
}

function discardChart(canvas) {
  widthWatcher.unobserve(canvas);
  echarts.getInstanceByDom(canvas)?.dispose();
}

function saveSvg(canvas, title) {
  const svg = canvas.querySelector('svg').cloneNode(true);
  svg.removeAttribute('style');
  svg.removeAttribute('xmlns');
  svg.removeAttribute('xmlns:xlink');
  const url = URL.createObjectURL(new Blob([new XMLSerializer().serializeToString(svg)], {type: 'image/svg+xml'}));
  const name = [canvas.closest('[data-problem]')?.dataset.problem, title].join(' ').toLowerCase();
  el('a', {href: url, download: `${name.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '')}.svg`}).click();
  setTimeout(() => URL.revokeObjectURL(url), 10000);
}

/** A tooltip whose `lines` are set as text, the first in bold. */
function tooltip(trigger, lines) {
  return {
    trigger, confine: true, transitionDuration: 0, padding: [6, 9], textStyle: {fontSize: 12, color: INK},
    formatter: hovered => el('div.tip', present(lines(hovered)).map((line, i) => el(i ? 'div' : 'strong', line))),
  };
}
