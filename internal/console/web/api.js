// The JSON API, its push stream and the token. openapi.json has every shape. Prices are decimal strings throughout.

/**
 * @typedef {{price: string, shares: number}} Level
 * @typedef {{displayed?: number, hidden?: number, pegged?: number, discretion?: number, tracking?: number,
 *   ccs?: number, pf?: number, lrp?: boolean, away?: number}} Interest
 * @typedef {Level & {time: string, order_id?: number}} Trade
 * @typedef {{symbol: string, phase: string, bid?: Level, offer?: Level, last?: Level, previous_close?: string, volume: number,
 *   indication?: {price?: string, paired: number, imbalance: number}}} Summary
 * @typedef {Summary & {allocation: string, tick?: string, partial?: boolean, trades: Trade[],
 *   ladder: {price: string, bid: Interest, offer: Interest}[], away: {market: string, bid?: Level, offer?: Level}[]}} Market
 * @typedef {{order_id: number, session: string, cl_ord_id: string, symbol: string, side: string, terms: string, status: string,
 *   filled: number, left: number, time?: string, price?: string, average_price?: string}} Order
 * @typedef {Level & {trade_id: number, time: string, order_id: number, cl_ord_id: string, symbol: string, side: string,
 *   liquidity: string, ccs?: boolean, market?: string, was?: Level}} Fill
 * @typedef {{comp_id: string, role: string, symbols?: string[], linked: boolean, logged_on: boolean, blocked: boolean,
 *   guest?: boolean, holding?: boolean, next_in: number, next_out: number, waiting: number, open_orders: number, last_reject?: {time: string, text: string}}} Session
 */

/** The venue's own answer that a request was refused. */
export class Refusal extends Error {
  /** @param {string} text @param {number} [status] */
  constructor(text, status) {
    super(text);
    this.status = status;
  }
}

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

export const token = () => sessionStorage.getItem('token') ?? '';

const headers = () => (/^[ -~]+$/.test(token()) ? { Authorization: `Bearer ${token()}` } : {});

/** A tag for paths, which escapes what is put into them. @param {TemplateStringsArray} parts @param {...(string|number)} values */
export function path(parts, ...values) {
  return String.raw(parts, ...values.map(encodeURIComponent));
}

/** @param {string} method @param {string} url @param {object} [body] */
export async function call(method, url, body) {
  const response = await fetch(`api/${url}`, {
    method, headers: headers(), body: body && JSON.stringify(body), signal: AbortSignal.timeout(url.startsWith('explain') ? 300_000 : 10_000),
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error, response.status);
  return answer;
}

/**
 * Follows some GETs until the signal ends it, and throws if the stream breaks or falls silent. EventSource cannot send a token, hence fetch.
 * @param {string[]} urls @param {AbortSignal} signal @param {(url: string, answer: object) => void} hear
 */
export async function follow(urls, signal, hear) {
  const silence = new AbortController();
  let timer;
  const listen = () => {
    clearTimeout(timer);
    timer = setTimeout(() => silence.abort(), 7000); // the venue says something every two seconds
  };
  listen();
  const query = new URLSearchParams(urls.map((url) => ['watch', `/api/${url}`]));
  const response = await fetch(`api/stream?${query}`, { headers: headers(), signal: AbortSignal.any([signal, silence.signal]) });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; response.ok; listen()) {
    const { value, done } = await reader.read();
    if (done) break;
    const events = (rest + value).split('\n\n');
    rest = events.pop();
    for (const [, url, data] of events.map((event) => event.match(/^event: \/api\/(.*)\ndata: ([^]*)$/)).filter(Boolean)) hear(url, JSON.parse(data));
  }
  throw new Error('the stream has ended');
}
