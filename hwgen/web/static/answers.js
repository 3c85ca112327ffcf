// Saves a draft and shows how answers are read while a student types, and submits without leaving the page.
// All of it is an extra: the forms work without it.
const PAUSE = 600;
const timers = new Map();
const saving = new Map();

function send(form, address, options = {}) {
  const body = new URLSearchParams(new FormData(form));
  for (const line of form.querySelectorAll("[data-edited] [data-reading]")) body.append("edited", line.dataset.reading);
  return fetch(address, { method: "POST", body, ...options });
}

function tell(form, text) {
  form.querySelector(".reply").textContent = text;
}

async function saveDraft(form) {
  timers.delete(form);
  try {
    const reply = await send(form, form.dataset.draft, { keepalive: true });
    if (!reply.ok) throw new Error(reply.statusText);
    const { saved, readings } = await reply.json();
    if (timers.has(form)) return; // More has been typed since.
    for (const line of form.querySelectorAll("[data-reading]")) {
      const [isReadable, text] = readings[line.dataset.reading] ?? [true, ""];
      const part = line.closest(".part");
      // A diagram is read back as its picture.
      const isWanted = "edited" in part.dataset && !(isReadable && part.matches(".diagram"));
      const wanted = isWanted ? text : "";
      if (line.textContent !== wanted) line.textContent = wanted;
      line.classList.toggle("error", !isReadable);
    }
    tell(form, saved);
  } catch {
    tell(form, "Not saved: the site did not answer. Check your connection.");
  }
}

// One after the other, so that an older draft never overtakes a newer one, or a submission.
function queueDraft(form) {
  saving.set(form, (saving.get(form) ?? Promise.resolve()).then(() => saveDraft(form)));
}

document.addEventListener("input", ({ target }) => {
  const form = target.closest("form.answers");
  if (!form) return;
  target.closest(".part").dataset.edited = "";
  target.closest("td")?.removeAttribute("class");
  clearTimeout(timers.get(form));
  timers.set(form, setTimeout(queueDraft, PAUSE, form));
});

function saveAllNow() {
  for (const [form, timer] of [...timers]) {
    clearTimeout(timer);
    saveDraft(form);
  }
}

document.addEventListener("visibilitychange", saveAllNow);
addEventListener("beforeunload", saveAllNow);

document.addEventListener("submit", async (event) => {
  const form = event.target;
  if (!form.matches(".answers")) return;
  event.preventDefault();
  if (form.hasAttribute("aria-busy")) return;
  form.setAttribute("aria-busy", "true");
  clearTimeout(timers.get(form));
  if (timers.has(form)) queueDraft(form); // A box may have been emptied.
  await saving.get(form);
  tell(form, "Marking…");
  try {
    const reply = await send(form, form.getAttribute("action"));
    show(form, new DOMParser().parseFromString(await reply.text(), "text/html"));
  } catch {
    tell(form, "The site did not answer, so this may not be submitted. Submit it again: that costs no try.");
  }
  form.removeAttribute("aria-busy");
});

function show(form, page) {
  const problem = form.closest(".problem");
  const marked = page.getElementById(problem.id);
  if (!marked) {
    tell(form, `Not submitted. ${page.querySelector("main .card")?.textContent ?? "Try again in a moment."}`);
    return;
  }
  const isOtherSheet = page.querySelector("[name=sheet]")?.value !== form.elements.sheet?.value;
  const names = isOtherSheet ? ["main"] : ["summary", problem.id];
  for (const name of names) document.getElementById(name).replaceWith(page.getElementById(name));
  document.dispatchEvent(new Event("problems-shown"));
  if (isOtherSheet) scrollTo(0, 0);
  else marked.querySelector(".actions").focus();
}
