// Building the page. Text only ever goes in as text, so nothing that a client sent can become markup.

import { Refusal } from './api.js';

/** @typedef {Node|string|number|false|undefined|Child[]} Child */

/** @param {string} id */
export const $ = (id) => document.getElementById(id);

/** Makes an element from "tag.class.class". @param {string} name @param {...Child} children */
export function h(name, ...children) {
  const [tag, ...classes] = name.split('.');
  const element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  element.append(...children.flat(Infinity).filter((child) => child !== false && child !== undefined));
  return element;
}

/** A button whose key lets it keep the focus when it is redrawn. @param {string} label @param {string|number} key @param {() => void} onclick */
export function button(label, key, onclick) {
  const element = Object.assign(h('button', label), { type: 'button', onclick });
  element.dataset.key = `${label} ${key}`;
  return element;
}

/**
 * A heading that starts with # is a column of figures, and one with ~ is words that may wrap.
 * @param {string[]} headings @param {{cells: Child[], style?: string|false}[]} rows @param {string} [ifEmpty]
 */
export function table(headings, rows, ifEmpty) {
  if (rows.length === 0) return ifEmpty ? h('p.empty', ifEmpty) : false;
  const styles = headings.map((text) => ({ '#': '.number', '~': '.words' })[text[0]] ?? '');
  return h('table',
    h('thead', h('tr', headings.map((text, i) => h(`th${styles[i]}`, text.replace(/^[#~]/, ''))))),
    h('tbody', rows.map((row) => h(`tr.${row.style || ''}`, row.cells.map((cell, i) => h(`td${styles[i]}`, cell))))));
}

const drawn = new Map();

/** Redraws an element if its data has changed, and says whether it did. @template T @param {string} id @param {T} data @param {(data: T) => Child} render */
export function draw(id, data, render) {
  const json = JSON.stringify(data);
  if (drawn.get(id) === json) return false;
  drawn.set(id, json);
  const focused = $(id).contains(document.activeElement) && document.activeElement.dataset.key;
  $(id).replaceChildren(...h('div', render(data)).childNodes);
  if (focused) $(id).querySelector(`[data-key="${CSS.escape(focused)}"]`)?.focus({ preventScroll: true });
  return true;
}

/** Sets a list's options, and keeps its choice if that is still one. @param {HTMLSelectElement} select @param {string[]} values */
export function setOptions(select, values) {
  const chosen = select.value;
  if (JSON.stringify([...select.options].map((o) => o.value)) === JSON.stringify(values)) return;
  select.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
}

/** @param {number} [n] */
export const shares = (n) => (n === undefined ? '' : n.toLocaleString('en-US'));

/** Takes the separators out of a number that someone typed. @param {string} text */
export const digits = (text) => text.trim().replace(/^\d{1,3}(,\d{3})+$/, (n) => n.replaceAll(',', ''));

const newYork = new Intl.DateTimeFormat('en-GB', { timeZone: 'America/New_York', timeStyle: 'medium' });

/** @param {string} time */
export const clock = (time) => newYork.format(new Date(time));

/** @param {Error} error */
export const describe = (error) => (error instanceof Refusal ? error.message : 'The venue did not answer. Check whether it took effect before trying again.');

let fading;

/** Runs an action, shows how it went in output or else in a passing notice, and refreshes. @param {() => Promise<string|void>} action @param {HTMLElement} [output] */
export async function act(action, output = $('notice')) {
  try {
    output.textContent = (await action()) ?? '';
    output.classList.remove('error');
  } catch (error) {
    output.textContent = describe(error);
    output.classList.add('error');
  }
  if (output === $('notice')) {
    output.hidden = output.textContent === '';
    clearTimeout(fading);
    fading = setTimeout(() => { output.hidden = true; }, 8000);
  }
  refreshNow();
}

export const refreshNow = () => document.dispatchEvent(new Event('refresh'));

/** Has a form run an action, never twice at once. @param {HTMLFormElement} form @param {() => Promise<string|void>} action */
export function onSubmit(form, action) {
  let busy = false;
  form.onsubmit = async (event) => {
    event.preventDefault();
    if (busy) return;
    busy = true;
    await act(action, form.querySelector('output'));
    busy = false;
  };
}
