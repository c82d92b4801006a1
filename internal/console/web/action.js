// Doing things: once each, with a question first if need be, and with a word on how it went.

import { Refusal, call } from './api.js';
import { $ } from './dom.js';

/** @param {Error} error */
export const describe = (error) => (error instanceof Refusal ? error.message : 'The venue did not answer. Check whether it took effect before trying again.');

const repeatWithin = 700; // milliseconds
const recent = new Set();
let fading;

/**
 * Runs an action, unless the one with that name is under way or has only just ended. Shows how it went in output, or else in a passing notice.
 * @param {string} name @param {() => Promise<string|void>} action @param {HTMLElement} [output]
 */
export async function act(name, action, output = $('notice')) {
  if (recent.has(name)) return;
  recent.add(name);
  try {
    output.textContent = (await action()) ?? '';
    output.classList.remove('error');
  } catch (error) {
    output.textContent = describe(error);
    output.classList.add('error');
  }
  setTimeout(() => recent.delete(name), repeatWithin);
  if (output === $('notice')) {
    output.hidden = output.textContent === '';
    clearTimeout(fading);
    fading = setTimeout(() => { output.hidden = true; }, 6000);
  }
}

/** @param {HTMLFormElement} form */
const contents = (form) => JSON.stringify([form.id, ...new FormData(form), ...[...form.querySelectorAll('.symbol')].map((s) => s.textContent)]);

/** @param {HTMLFormElement} form @param {() => Promise<string|void>} action */
export function onSubmit(form, action) {
  form.onsubmit = (event) => {
    event.preventDefault();
    act(contents(form), action, form.querySelector('output'));
  };
}

/** Enter and Esc both say no, so that a key pressed twice never agrees. @param {string} question @param {string} yes @returns {Promise<boolean>} */
export function ask(question, yes) {
  [$('asked').textContent, $('agree').textContent, $('question').returnValue] = [question, yes, ''];
  $('question').showModal();
  return new Promise((resolve) => { $('question').onclose = () => resolve($('question').returnValue === 'yes'); });
}

/** The ClOrdID of each order that the venue may have had, and has not answered. */
const unanswered = new Map();

/**
 * Enters or replaces an order. One that is far through the market asks first, and one that is tried again after no answer is carried out once.
 * @param {string} method @param {string} url @param {string} symbol @param {string} terms @returns {Promise<import('./api.js').Order>}
 */
export async function sendOrder(method, url, symbol, terms) {
  const key = JSON.stringify([url, symbol, terms]);
  const fresh = `w${crypto.getRandomValues(new BigUint64Array(1))[0].toString(36).padStart(8, '0').slice(-8)}`;
  unanswered.set(key, unanswered.get(key) ?? fresh);
  const send = (askFirst) => call(method, url, { symbol, terms, cl_ord_id: unanswered.get(key), poss_resend: true, ask_first: askFirst });
  try {
    const { order } = await send(true).catch(async (error) => {
      if (error.status !== 409) throw error;
      if (!await ask(`${symbol} ${terms}: ${error.message}.`, 'Send it anyway')) throw new Refusal('Not sent.');
      return send(false);
    });
    unanswered.delete(key);
    return order;
  } catch (error) {
    if (error instanceof Refusal && error.status !== 503) unanswered.delete(key);
    throw error;
  }
}

// The second click of two, and a key that is held down, do nothing.
addEventListener('click', (event) => {
  if (event.detail > 1 && event.target.closest('button, #ladder td')) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);
addEventListener('keydown', (event) => { if (event.repeat && event.key === 'Enter') event.preventDefault(); }, true);
