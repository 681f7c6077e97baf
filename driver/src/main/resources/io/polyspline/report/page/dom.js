// Building blocks of the page. Strings only ever become text nodes, so users' text is never read as markup.

/** An element from "tag.class.class", its children, and optionally its attributes as a plain object first. */
function el(selector, ...content) {
  const [tag, ...classes] = selector.split('.');
  const node = document.createElement(tag);
  if (classes.length) node.className = classes.join(' ');
  if (content[0] && content[0].constructor === Object) {
    for (const [name, value] of Object.entries(content.shift())) {
      if (name.startsWith('on')) node.addEventListener(name.slice(2), value);
      else node.setAttribute(name, value);
    }
  }
  node.append(...present(content));
  return node;
}

/** The items of nested lists, less those that a condition left out. */
function present(items) {
  return items.flat(Infinity).filter(item => item !== null && item !== undefined && item !== false);
}

/** A titled part of a problem's chapter, or null when it has nothing to show. */
function section(name, title, lead, ...content) {
  if (!present(content).length) return null;
  return el('section.part', {'data-part': name}, el('h3', title), lead ? el('p.lead', lead) : null, content);
}

/** Figures side by side, as many as fit; `size` is "wide" or "narrow". */
function figures(size, ...content) {
  return present(content).length ? el(`div.figures.${size}`, content) : null;
}

/** A labelled drop-down list of [value, text] pairs, or null when there is no choice. */
function chooser(label, options, chosen, onChange) {
  if (options.length < 2) return null;
  const select = el('select', {onchange: () => onChange(options[select.selectedIndex][0])},
      options.map(([, text]) => el('option', text)));
  select.selectedIndex = Math.max(0, options.findIndex(([value]) => value === chosen));
  return el('label.chooser', el('span', label), select);
}

/** Replaces what a container shows, and frees the charts that it held. */
function replaceContent(container, ...content) {
  container.querySelectorAll('.chart').forEach(discardChart);
  container.replaceChildren(...present(content));
  if (container.isConnected) drawWaitingCharts();
}

/** Pairs of label and value, set as tiles. */
function facts(...pairs) {
  return el('dl.facts', pairs.filter(pair => pair && pair[1] !== null)
      .map(([label, value]) => el('div', el('dt', label), el('dd', value))));
}
