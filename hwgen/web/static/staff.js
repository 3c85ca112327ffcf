// Conveniences for staff. Every page works without them.
const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const parsed = (html) => new DOMParser().parseFromString(html, "text/html");

function reveal() {
  for (const each of document.querySelectorAll("[data-needs-script]")) each.hidden = false;
}

document.addEventListener("click", (event) => {
  const question = event.target.closest("[data-confirm]")?.dataset.confirm;
  if (question && event.target.form?.checkValidity() !== false && !confirm(question)) event.preventDefault();
});

document.addEventListener("focusin", ({ target }) => target.matches("[data-select]") && target.select());

document.addEventListener("input", ({ target }) => {
  if (!target.dataset.filter) return;
  const words = folded(target.value).split(/[\s,]+/);
  for (const item of document.querySelectorAll(target.dataset.filter)) {
    item.hidden = !words.every((word) => folded(item.textContent).includes(word));
  }
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && event.target.dataset.filter) event.preventDefault();
});

// A report or a job is fetched again, but never from under someone who is using it.
async function keepLive() {
  const live = document.getElementById("live");
  if (!live?.dataset.every) return;
  await new Promise((resume) => setTimeout(resume, 1000 * live.dataset.every));
  const isInUse = () => live.contains(document.activeElement) || live.querySelector("[data-filter]")?.value;
  if (!document.hidden && !isInUse()) {
    const reply = await fetch(location.pathname).catch(() => null);
    if (reply?.redirected) return location.assign(reply.url);
    const fresh = reply?.ok && parsed(await reply.text()).getElementById("live");
    if (fresh && !isInUse()) {
      live.replaceChildren(...fresh.childNodes);
      if (!fresh.dataset.every) delete live.dataset.every;
      reveal();
    }
  }
  keepLive();
}

function previewAsTyped(form) {
  const preview = document.getElementById("preview");
  let timer, latest = 0;
  async function refresh() {
    const number = ++latest;
    const reply = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(new FormData(form)) });
    const page = parsed(await reply.text());
    if (!reply.ok || reply.redirected || number !== latest) return;
    const wereOpen = [...preview.querySelectorAll("details")].map((each) => each.open);
    preview.replaceChildren(...page.body.childNodes);
    preview.querySelectorAll("details").forEach((each, index) => (each.open = wereOpen[index] ?? false));
  }
  form.addEventListener("input", ({ target }) => {
    if (!target.name) return;
    clearTimeout(timer);
    timer = setTimeout(() => refresh().catch(() => {}), 400);
  });
}

const zone = document.querySelector("[data-guess-zone] select");
if (zone && !zone.value) zone.value = Intl.DateTimeFormat().resolvedOptions().timeZone;
document.querySelectorAll("[data-preview]").forEach(previewAsTyped);
reveal();
keepLive();
