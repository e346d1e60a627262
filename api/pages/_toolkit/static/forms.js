// Sends forms in the background, so that a refusal or a lost link loses nothing that was typed.
(() => {
  const LOST = "Pourwatch did not answer. Check the link; what you typed is still here. If it did get through, the log will show it.";

  function complain(form, text) {
    const problem = Object.assign(document.createElement("p"), { className: "problem", textContent: text });
    problem.setAttribute("role", "alert");
    form.querySelectorAll(".answer .problem, .answer .question").forEach((part) => part.remove());
    form.querySelector(".answer").append(problem);
    problem.scrollIntoView({ block: "nearest" });
  }

  async function post(form, address, body) {
    const headers = { "X-Pourwatch-Form": "1", "X-CSRF-Token": form.elements.csrf?.value ?? "" };
    try {
      const reply = await fetch(address, { method: "POST", headers, body, signal: AbortSignal.timeout(180000) });
      return reply.ok ? await reply.json() : { problem: `Pourwatch could not do that (error ${reply.status}).` };
    } catch {
      return { problem: LOST };
    }
  }

  // An upload's body is the file itself, so its other fields go in the address.
  function send(form, address, submitter) {
    const data = new FormData(form, submitter);
    if (!("upload" in form.dataset)) return post(form, address, new URLSearchParams(data));
    const file = data.get("file");
    ["file", "csrf"].forEach((name) => data.delete(name));
    data.set("name", file.name);
    return post(form, `${address}?${new URLSearchParams(data)}`, file);
  }

  function show(form, answer) {
    if (answer.problem) return complain(form, answer.problem);
    if (answer.html) {
      form.querySelector(".answer").innerHTML = answer.html;
      return form.querySelector(".question")?.scrollIntoView({ block: "nearest" });
    }
    sessionStorage.setItem("said", answer.said);
    // A new hash alone would not load the page again.
    if (answer.go === location.pathname && location.hash) history.replaceState(null, "", answer.go);
    location.assign(answer.go);
  }

  document.addEventListener("submit", async (event) => {
    const { target: form, submitter } = event;
    if (form.getAttribute("method") !== "post") return;
    event.preventDefault();
    const asks = submitter?.dataset.asks ?? form.dataset.asks;
    if (form.hasAttribute("aria-busy") || (asks && !confirm(asks))) return;
    form.setAttribute("aria-busy", "true");
    const answer = await send(form, submitter?.getAttribute("formaction") ?? form.getAttribute("action"), submitter);
    if (!answer.go) form.removeAttribute("aria-busy");
    show(form, answer);
  });
  addEventListener("pageshow", () => document.querySelectorAll("[aria-busy]").forEach((form) => form.removeAttribute("aria-busy")));

  let previews = 0;
  async function preview(form, changed) {
    if (changed.name === "file") form.querySelector(".answer").replaceChildren();
    if (!form.elements.file.files.length) return;
    // What was shown no longer says what would be imported.
    form.querySelectorAll(".answer button, .answer [name=digest]").forEach((part) => part.remove());
    const turn = ++previews;
    const answer = await send(form, `${form.getAttribute("action")}/preview`);
    if (turn === previews) show(form, answer);
  }

  // Parts marked data-for belong to some of a form's kinds.
  function showKind(form) {
    const kind = form.querySelector("[name=kind]:checked")?.value;
    form.querySelectorAll("[data-for]").forEach((part) => (part.hidden = !part.dataset.for.split(" ").includes(kind)));
  }

  function fillPreset(select) {
    const preset = JSON.parse(select.dataset.presets)[select.value];
    if (!preset) return;
    for (const [name, value] of Object.entries(preset.values)) select.form.elements[name].value = value;
    select.form.querySelector("[data-preset-note]").textContent = `Source: ${preset.source}. ${preset.caution}`;
  }

  document.addEventListener("change", ({ target }) => {
    if (target.name === "kind") showKind(target.form);
    if (target.dataset.presets) fillPreset(target);
    if (target.form && "upload" in target.form.dataset) preview(target.form, target);
  });

  document.addEventListener("click", ({ target }) => {
    const form = target.form;
    if (target.matches("[data-print]")) print();
    if (target.matches("[data-remove]")) target.closest(".row").remove();
    if (target.matches("[data-add]")) {
      const template = target.parentElement.querySelector("template");
      template.before(template.content.cloneNode(true));
    }
    if (target.matches("[data-add], [data-remove]")) form.dispatchEvent(new Event("change"));
  });

  document.querySelectorAll("form").forEach(showKind);
  document.querySelectorAll("[data-own-zone]").forEach((input) => (input.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone));
  document.getElementById("said").textContent = sessionStorage.getItem("said") ?? "";
  sessionStorage.removeItem("said");
  window.pourwatch = { post };
})();
