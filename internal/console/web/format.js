// Numbers and times for people. A price is a string, or a whole number of ten-thousandths: never a fraction.

import { h } from './dom.js';

/** @param {number} [n] */
export const shares = (n) => (n === undefined ? '' : n.toLocaleString('en-US'));

/** @param {string} price */
export function units(price) {
  const [dollars, fraction = ''] = price.split('.');
  return Number(dollars + fraction.padEnd(4, '0'));
}

/** The inverse of units, as the venue writes a price. @param {number} n */
export const price = (n) => (n < 0 ? '-' : '') + String(Math.abs(n)).padStart(5, '0').replace(/(\d\d)(\d\d)$/, (_, cents, rest) => `.${cents}${rest === '00' ? '' : rest}`);

/** A gain or a loss, with its sign and its colour. @param {string|number} amount */
export function signed(amount) {
  const text = String(amount);
  const sign = text.startsWith('-') ? '−' : /[1-9]/.test(text) ? '+' : '';
  return h(`span.${{ '+': 'buy', '−': 'sell' }[sign] ?? ''}`, sign + text.replace('-', '').replace(/^\d+/, (whole) => BigInt(whole).toLocaleString('en-US')));
}

const newYork = new Intl.DateTimeFormat('en-GB', { timeZone: 'America/New_York', timeStyle: 'medium' });
const newYorkDay = new Intl.DateTimeFormat('en-GB', { timeZone: 'America/New_York', day: 'numeric', month: 'short' });

/** @param {string|number} [time] */
export const clock = (time) => (time === undefined ? '' : newYork.format(new Date(time)));

/** @param {string|number} time */
export const day = (time) => newYorkDay.format(new Date(time));

/** Puts what was typed in a field into an order's terms as one word. The venue reads it, so that there is one vocabulary. @param {string} text */
export const word = (text) => (/^[\w.,$-]*$/.test(text.trim()) ? text.trim() : JSON.stringify(text.trim()));
