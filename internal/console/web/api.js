// The JSON API, and the operator's token. Prices are decimal strings throughout.

/**
 * @typedef {{price: string, shares: number}} Level
 * @typedef {{displayed?: number, hidden?: number, pegged?: number, discretion?: number, tracking?: number,
 *   ccs?: number, pf?: number, lrp?: boolean, away?: number}} Interest
 * @typedef {Level & {time: string, order_id?: number}} Trade
 * @typedef {{symbol: string, phase: string, allocation: string, partial?: boolean, trades: Trade[],
 *   ladder: {price: string, bid: Interest, offer: Interest}[], away: {market: string, bid?: Level, offer?: Level}[]}} Market
 * @typedef {{order_id: number, session: string, cl_ord_id: string, symbol: string, terms: string, status: string,
 *   filled: number, left: number, price?: string}} Order
 * @typedef {{comp_id: string, role: string, symbols?: string[], linked: boolean, logged_on: boolean, blocked: boolean,
 *   guest?: boolean, holding?: boolean, next_in: number, next_out: number, waiting: number, open_orders: number, last_reject?: {time: string, text: string}}} Session
 */

/** The venue's own answer that a request was refused. */
export class Refusal extends Error {}

/** Keeps a token, or the one in a link, for as long as the tab is open. @param {string} text */
export function setToken(text) {
  sessionStorage.setItem('token', text.trim().replace(/^.*#token=/, ''));
}

/** Moves a token out of the address bar. */
export function takeTokenFromLink() {
  if (location.hash.startsWith('#token=')) {
    setToken(location.hash);
    history.replaceState(null, '', location.pathname);
  }
}

/** A tag for paths, which escapes what is put into them. @param {TemplateStringsArray} parts @param {...(string|number)} values */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/** @param {string} method @param {string} url @param {object} [body] */
export async function call(method, url, body) {
  const token = sessionStorage.getItem('token') ?? '';
  const response = await fetch(`api/${url}`, {
    method,
    headers: /^[ -~]+$/.test(token) ? { Authorization: `Bearer ${token}` } : {},
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(url.startsWith('explain') ? 300_000 : 5000),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}
