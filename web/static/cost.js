// Keeps the form's highest cost current. The server reads the amounts and does the sum.
const PAUSE_MS = 250;
// The key is not among them.
const PRICED_FIELDS = /^(?:provider$|daily_limit_|monthly_limit_|models\.|choose_models\.)/;

const note = document.getElementById('cost');
const form = note.closest('form');
let timer;
let latest;

async function refresh(signal) {
  const body = new URLSearchParams([...new FormData(form)].filter(([name]) => PRICED_FIELDS.test(name)));
  try {
    const response = await fetch(`${location.pathname.replace(/\/$/, '')}/cost${location.search}`, {
      method: 'POST',
      body,
      signal,
    });
    if (!response.ok) throw new Error(`Status ${response.status}`);
    note.innerHTML = await response.text();
  } catch {
    if (signal.aborted) return;
    // The figure for earlier values might be too low.
    note.textContent = note.dataset.unavailable;
  }
  note.removeAttribute('aria-busy');
}

function schedule() {
  clearTimeout(timer);
  latest?.abort();
  latest = new AbortController();
  note.setAttribute('aria-busy', 'true');
  timer = setTimeout(refresh, PAUSE_MS, latest.signal);
}

form.addEventListener('input', ({ target }) => PRICED_FIELDS.test(target.name) && schedule());
// After Back or a reload, a browser may refill the fields without an event.
addEventListener('pageshow', () => performance.getEntriesByType('navigation')[0]?.type !== 'navigate' && schedule());
