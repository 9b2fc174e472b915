import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { onAbort, shareSignal } from '../../src/common/abort.js';

test.each([true, false])('only those who still listen hear of an abort (shared: %s)', (isShared) => {
  const controller = new AbortController();
  if (isShared) shareSignal(controller.signal);
  const heard = [];
  const listen = (name) => onAbort(controller.signal, () => heard.push(name));
  const stopFirst = listen('first');
  listen('second');
  stopFirst();
  listen('third');
  stopFirst();
  controller.abort();
  expect(heard.toSorted()).toEqual(['second', 'third']);
});

test('a signal that is not shared is left without a listener, so that Node can let go of it', () => {
  const signal = AbortSignal.any([new AbortController().signal]);
  onAbort(signal, () => {})();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});
