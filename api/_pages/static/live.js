// Keeps each element marked data-live up to date, and says so when it cannot.
(() => {
  const EVERY_MS = 5000;
  const stale = document.getElementById("stale");
  const plots = document.getElementById("plots");
  const shown = new Map([...document.querySelectorAll("[data-live]")].map((part) => [part.id, part.innerHTML]));
  let updated = new Date();
  let timer;

  function show(fresh) {
    if (fresh.getElementById("charts")?.dataset.keys !== document.getElementById("charts")?.dataset.keys) {
      return location.reload();
    }
    for (const [id, html] of shown) {
      const next = fresh.getElementById(id).innerHTML;
      if (next === html) continue;
      const part = document.getElementById(id);
      if (part.querySelector("[aria-busy]")) continue;
      const open = [...part.querySelectorAll("details[open]")].map((details) => details.id);
      part.innerHTML = next;
      open.forEach((name) => document.getElementById(name)?.setAttribute("open", ""));
      shown.set(id, next);
    }
    const newer = fresh.getElementById("plots");
    if (newer && newer.dataset.version !== plots.dataset.version) {
      plots.textContent = newer.textContent;
      plots.dataset.version = newer.dataset.version;
      plots.dispatchEvent(new Event("refreshed"));
    }
  }

  async function refresh() {
    clearTimeout(timer);
    try {
      const reply = await fetch(location.pathname, { headers: { "X-Plots": plots?.dataset.version ?? "" }, signal: AbortSignal.timeout(15000) });
      if (reply.status === 401) return location.reload();
      if (!reply.ok) throw new Error(reply.statusText);
      show(new DOMParser().parseFromString(await reply.text(), "text/html"));
      updated = new Date();
      stale.hidden = true;
    } catch {
      const time = updated.toLocaleString("en-GB", { weekday: "short", hour: "2-digit", minute: "2-digit" });
      stale.textContent = `This page is out of date: it has had no update from Pourwatch since ${time}.`;
      stale.hidden = false;
    }
    clearTimeout(timer);
    if (!document.hidden) timer = setTimeout(refresh, EVERY_MS);
  }

  document.addEventListener("visibilitychange", () => document.hidden || refresh());
  timer = setTimeout(refresh, EVERY_MS);
})();
