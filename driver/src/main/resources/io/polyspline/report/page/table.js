// Tables that sort by any column and show a page of rows at a time.

/**
 * A table, or null when it has no rows. A column is {name, value, show, text}: `value` gives what it sorts by,
 * `show` what is printed, and `text` aligns it to the left.
 */
function table(columns, rows, pageSize = 12) {
  if (!rows.length) return null;
  const shown = present(columns).filter(column => rows.some(row => (column.value(row) ?? null) !== null));
  const state = {rows, page: 0};
  const body = el('tbody');
  const position = el('span');
  const turn = (label, by) => el('button.quiet', {type: 'button', onclick: () => show(state.page + by)}, label);
  const [previous, next] = [turn('Previous', -1), turn('Next', 1)];
  const headers = shown.map((column, index) => el(column.text ? 'th.text' : 'th', {scope: 'col'},
      el('button', {type: 'button', onclick: () => sortBy(index)}, column.name)));

  function cell(column, row) {
    const value = column.value(row) ?? null;
    return el(column.text ? 'td.text' : 'td', value === null ? NO_VALUE : (column.show ?? settingText)(value, row));
  }

  function show(page) {
    const from = page * pageSize;
    const to = Math.min(rows.length, from + pageSize);
    state.page = page;
    body.replaceChildren(...state.rows.slice(from, to).map(row =>
      el(row.stressed ? 'tr.stressed' : 'tr', shown.map(column => cell(column, row)))));
    position.textContent = `${whole(from + 1)} to ${whole(to)} of ${whole(rows.length)}`;
    previous.disabled = from === 0;
    next.disabled = to === rows.length;
  }

  function sortBy(index) {
    const sign = headers[index].getAttribute('aria-sort') === 'ascending' ? -1 : 1;
    headers.forEach(header => header.removeAttribute('aria-sort'));
    headers[index].setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
    const key = row => shown[index].value(row) ?? null;
    state.rows = [...rows].sort((a, b) => (key(a) === null) - (key(b) === null) || sign * ascending(key(a), key(b)));
    show(0);
  }

  show(0);
  return el('div.table',
      el('div.scroll', {tabindex: 0}, el('table', el('thead', el('tr', headers)), body)),
      rows.length > pageSize && el('div.pager', previous, position, next));
}

function textColumn(name, value, show) {
  return {name, value, show, text: true};
}

function countColumn(name, value) {
  return {name, value, show: whole};
}

function realColumn(name, value, digits = 3) {
  return {name, value, show: number => measured(number, digits)};
}
