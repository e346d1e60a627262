// Setting up a pour: live values in the lists of channels, and a prediction that follows the form.
(() => {
  const EVERY_MS = 4000;
  const form = document.getElementById("setup");
  const lists = () => [form, ...[...form.querySelectorAll("template")].map((template) => template.content)].flatMap((part) => [...part.querySelectorAll("[data-channel]")]);

  document.querySelector("[data-reload]").addEventListener("change", ({ target }) => {
    const query = new URLSearchParams(new FormData(target.form));
    // Another starting point brings its own unit.
    if (target.name !== "shown_unit") query.delete("shown_unit");
    if (target.name === "project") query.delete("start");
    location.search = query;
  });

  async function refreshChannels() {
    try {
      const reply = await fetch(`/pours/new/channels?unit=${form.elements.shown_unit.value}`);
      for (const { value, label } of reply.ok ? await reply.json() : []) {
        for (const list of lists()) {
          const option = [...list.options].find((listed) => listed.value === value);
          if (!option) list.lastElementChild.before(new Option(label, value));
          else if (option.text !== label) option.text = label;
        }
      }
    } catch {
      // The next try may get through.
    }
    setTimeout(refreshChannels, EVERY_MS);
  }

  function nameStations() {
    const inputs = [...form.querySelectorAll("[name='station.name']")];
    for (const input of inputs.filter((field) => !field.value && field !== document.activeElement)) {
      input.value = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].find((name) => inputs.every((field) => field.value !== name)) ?? "";
    }
  }

  let timer, asked = 0;
  async function predict() {
    if (!form.elements["element.thickness_mm"].value) return;
    const turn = ++asked;
    const answer = await pourwatch.post(form, "/pours/new/prediction", new URLSearchParams(new FormData(form)));
    if (turn !== asked) return;
    const place = document.getElementById("prediction");
    if (answer.html) place.innerHTML = answer.html;
    else place.textContent = answer.problem;
  }

  for (const type of ["input", "change"]) {
    form.addEventListener(type, () => {
      nameStations();
      clearTimeout(timer);
      timer = setTimeout(predict, 400);
    });
  }
  predict();
  setTimeout(refreshChannels, EVERY_MS);
})();
