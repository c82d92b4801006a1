// Building the page. Text only ever goes in as text, so nothing that a client sent can become markup.

/** @typedef {Node|string|number|false|undefined|Child[]} Child */

/** @param {string} id */
export const $ = (id) => document.getElementById(id);

/** Makes an element from "tag.class.class". @param {string} name @param {...Child} children */
export function h(name, ...children) {
  const [tag, ...classes] = name.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  element.append(...children.flat(Infinity).filter((child) => child !== false && child !== undefined && child !== ''));
  return element;
}

/** Names an element, so that it stays the same one from one drawing to the next. @param {string|number} key @param {HTMLElement} element */
export function keyed(key, element) {
  element.dataset.key = key;
  return element;
}

/** @param {string} label @param {string|number} key @param {() => void} onclick */
export const button = (label, key, onclick) => keyed(`${label} ${key}`, Object.assign(h('button', label), { type: 'button', onclick }));

/**
 * A heading that starts with # is a column of figures, and one with ~ is words that may wrap.
 * @param {string[]} headings @param {{cells: Child[], key?: string|number, style?: string|false, onclick?: () => void}[]} rows @param {string} [ifEmpty]
 */
export function table(headings, rows, ifEmpty) {
  if (rows.length === 0) return ifEmpty ? h('p.empty', ifEmpty) : false;
  const styles = headings.map((text) => ({ '#': '.number', '~': '.words' })[text[0]] ?? '');
  const labels = headings.map((text) => text.replace(/^[#~]/, ''));
  const cell = (content, i) => {
    const td = h(`td${styles[i]}`, content);
    if (styles[i] === '.number' && labels[i]) td.dataset.label = labels[i];
    return td;
  };
  return h('table',
    h('thead', h('tr', labels.map((text, i) => h(`th${styles[i]}`, text)))),
    h('tbody', rows.map((row, i) => keyed(row.key ?? i, Object.assign(h(`tr.${row.style || ''}`, row.cells.map(cell)), { onclick: row.onclick ?? null })))));
}

/** Gives an element another's children by changing its own, so that a click, the focus and a selection survive a drawing. @param {Node} old @param {Node} fresh */
function patch(old, fresh) {
  const keyOf = (node, i) => `${node.nodeName} ${node.dataset?.key ?? `#${i}`}`;
  const wanted = new Map([...fresh.childNodes].map((node, i) => [keyOf(node, i), node]));
  const kept = new Map();
  [...old.childNodes].forEach((node, i) => (wanted.has(keyOf(node, i)) ? kept.set(keyOf(node, i), node) : node.remove()));
  let at = old.firstChild;
  for (const [key, node] of wanted) {
    const own = kept.get(key);
    if (own) update(own, node);
    if (own === at) at = at.nextSibling;
    else old.insertBefore(own ?? node, at);
  }
}

/** @param {Node} own @param {Node} node */
function update(own, node) {
  if (own.nodeType === Node.TEXT_NODE) {
    if (own.data !== node.data) own.data = node.data;
    return;
  }
  for (const name of new Set([...own.getAttributeNames(), ...node.getAttributeNames()])) {
    const value = node.getAttribute(name);
    if (name === 'open' || value === own.getAttribute(name)) continue;
    if (name === 'style') own.style.cssText = value ?? ''; // the page's policy forbids setting the attribute
    else if (value === null) own.removeAttribute(name);
    else own.setAttribute(name, value);
  }
  own.onclick = node.onclick;
  patch(own, node);
}

/** Stacks each table that is too wide for its place. @param {HTMLElement} within */
export function fit(within) {
  for (const t of within.querySelectorAll('table')) {
    t.classList.remove('stacked');
    t.classList.toggle('stacked', t.getBoundingClientRect().right > within.getBoundingClientRect().left + within.clientWidth + 1);
  }
}

const drawn = new Map();

/** Redraws an element if its data or its width has changed, and says whether it did. @template T @param {string} id @param {T} data @param {(data: T) => Child} render */
export function draw(id, data, render) {
  const json = JSON.stringify([data, $(id).offsetWidth]);
  if (drawn.get(id) === json) return false;
  drawn.set(id, json);
  patch($(id), h('div', render(data)));
  fit($(id));
  return true;
}

/** Sets a list's options, and keeps its choice if that is still one. @param {HTMLSelectElement} select @param {string[]} values */
export function setOptions(select, values) {
  const chosen = select.value;
  if (JSON.stringify([...select.options].map((o) => o.value)) === JSON.stringify(values)) return;
  select.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
}
