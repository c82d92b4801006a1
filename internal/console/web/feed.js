// What the screen is looking at, and the venue's latest word on it. Drawing asks for answers
// with watch, and the stream then follows just those that the last drawing asked for.

import { follow, token } from './api.js';

/** What the user has chosen. It outlasts a reload. @type {{symbol?: string, session?: string, inspected?: string, tab: string, list: string}} */
export const view = { tab: 'trade', list: 'orders', ...JSON.parse(sessionStorage.getItem('view')) };

const answers = new Map();
let wanted = new Set();
let following = '';
let stream = new AbortController();
let render;
let isDue = false;

export let isOffline = false;

/** Returns the latest answer to a GET, or undefined until there is one. @param {string} url */
export function watch(url) {
  wanted.add(url);
  const answer = answers.get(url);
  return answer?.error === undefined ? answer : undefined;
}

/** @param {Partial<typeof view>} change */
export function choose(change) {
  sessionStorage.setItem('view', JSON.stringify(Object.assign(view, change)));
  redrawNow();
}

export function redraw() {
  if (!isDue) requestAnimationFrame(redrawNow);
  isDue = true;
}

function redrawNow() {
  [isDue, wanted] = [false, new Set()];
  render();
  // A browser has only six connections to a site, so a tab that cannot be seen gives its own up.
  const key = document.hidden ? '' : JSON.stringify([token(), ...wanted]);
  if (key === following) return;
  following = key;
  stream.abort();
  stream = new AbortController();
  for (const url of answers.keys()) if (!wanted.has(url)) answers.delete(url);
  if (key) keepFollowing([...wanted], stream.signal);
}

/** @param {string[]} urls @param {AbortSignal} signal */
async function keepFollowing(urls, signal) {
  while (!signal.aborted) {
    await follow(urls, signal, (url, answer) => {
      answers.set(url, answer);
      isOffline = false;
      redraw();
    }).catch(() => {
      isOffline ||= !signal.aborted;
      redraw();
    });
    await new Promise((resolve) => { setTimeout(resolve, 500); });
  }
}

/** @param {() => void} drawAll */
export function start(drawAll) {
  render = drawAll;
  document.addEventListener('visibilitychange', redrawNow);
  addEventListener('resize', redraw);
  redrawNow();
}
