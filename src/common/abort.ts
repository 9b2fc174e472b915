import { Roster } from './roster.js';

type Listener = () => void;

const listenersBySignal = new WeakMap<AbortSignal, Roster<Listener>>();

/**
 * Makes `onAbort` cheap on a signal that many requests will share. It is not for one from `AbortSignal.any` or `timeout`,
 * which Node keeps alive for as long as it has a listener.
 */
export function shareSignal(signal: AbortSignal): void {
  const listeners = new Roster<Listener>();
  listenersBySignal.set(signal, listeners);
  signal.addEventListener('abort', () => {
    for (const listener of listeners.items()) listener();
  });
}

/** Listens to a signal, and returns what stops listening. */
export function onAbort(signal: AbortSignal, listener: Listener): () => void {
  const listeners = listenersBySignal.get(signal);
  if (!listeners) {
    signal.addEventListener('abort', listener);
    return () => signal.removeEventListener('abort', listener);
  }
  const place = listeners.add(listener);
  return () => listeners.remove(listener, place);
}
