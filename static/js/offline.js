// A form marked `data-offline="its name"` is kept on the device until the server has it.
// Its hidden `submission` lets the server take it once, however often it is sent.
"use strict";
{
  const RETRY_MS = 15000;
  const PATIENCE_MS = 20000;
  const { user, csrf } = document.body.dataset;
  const outbox = document.getElementById("outbox");
  const loadedAt = Date.now();
  const sending = new Set();

  const settled = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = request.oncomplete = () => resolve(request.result);
      request.onerror = request.onabort = () => reject(request.error);
    });
  const database = (async () => {
    const opening = indexedDB.open("wearout");
    opening.onupgradeneeded = () => opening.result.createObjectStore("outbox", { keyPath: "id" });
    return settled(opening);
  })();

  async function stored(act) {
    const transaction = (await database).transaction("outbox", "readwrite");
    const request = act(transaction.objectStore("outbox"));
    await settled(transaction);
    return request.result;
  }
  const keep = (entry) => stored((store) => store.put(entry));
  const forget = (entry) => stored((store) => store.delete(entry.id));
  // A phone may be shared, and one person's entry must not be sent under another's name.
  const waiting = async () => (await stored((store) => store.getAll())).filter((entry) => entry.user === user);

  // Gives the address to go to, "refused", or nothing if it should be tried again.
  async function send(entry) {
    const body = new FormData();
    for (const [name, value] of entry.values) body.append(name, value);
    const headers = { "X-Offline": "1", "X-CSRFToken": csrf };
    const size = entry.values.reduce((total, [, value]) => total + (value.size ?? 0), 0);
    sending.add(entry.id);
    try {
      // A photo gets time to cross a slow network: 50 kB a second.
      const signal = AbortSignal.timeout(PATIENCE_MS + Math.round(size / 50));
      const reply = await fetch(entry.url, { method: "POST", body, headers, signal });
      if (reply.status === 204) return reply.headers.get("Location");
      return reply.status === 401 || reply.status >= 500 ? null : "refused";
    } catch {
      return null;
    } finally {
      sending.delete(entry.id);
    }
  }

  // Posting it as an ordinary form brings back the page with what was typed and what is wrong with it.
  async function open(entry) {
    const form = Object.assign(document.createElement("form"), { method: "post", action: entry.url, hidden: true });
    form.enctype = "multipart/form-data";
    form.addEventListener("formdata", ({ formData }) => {
      for (const [name, value] of [...entry.values, ["csrfmiddlewaretoken", csrf]]) formData.append(name, value);
    });
    sessionStorage.setItem("opened", entry.id);
    document.body.appendChild(form).submit();
  }

  async function show() {
    const rows = (await waiting()).map((entry) => {
      const row = outbox.querySelector("template").content.cloneNode(true);
      row.querySelector("strong").textContent = entry.label;
      for (const part of row.querySelectorAll("[data-refused]")) part.hidden = !entry.refused;
      row.querySelector("[data-open]").onclick = () => open(entry);
      row.querySelector("[data-discard]").onclick = ({ target }) =>
        window.confirm(target.dataset.discard) && forget(entry).then(show);
      return row;
    });
    outbox.querySelector("[data-entries]").replaceChildren(...rows);
    outbox.hidden = !rows.length;
  }

  async function flush() {
    for (const entry of await waiting()) {
      if (entry.refused || sending.has(entry.id)) continue;
      const outcome = await send(entry);
      if (outcome === "refused") await keep({ ...entry, refused: true });
      else if (outcome) {
        await forget(entry);
        document.getElementById("outbox-sent").hidden = false;
      }
    }
    await show();
  }

  // A time that was offered as "now" and left alone moves on to the moment of the tap.
  function valuesOf(form, submitter) {
    const values = new FormData(form, submitter);
    values.delete("csrfmiddlewaretoken");
    for (const box of form.querySelectorAll("[data-now]")) {
      if (box.value && box.value === box.defaultValue && !form.querySelector(".errorlist")) {
        const now = new Date(Date.parse(`${box.value}Z`) + Date.now() - loadedAt);
        values.set(box.name, now.toISOString().slice(0, 16));
      }
    }
    return [...values].filter(([, value]) => value.size !== 0);
  }

  document.addEventListener("submit", async (event) => {
    const form = event.target;
    if (!("offline" in form.dataset)) return;
    event.preventDefault();
    if (form.inert) return;
    const values = valuesOf(form, event.submitter);
    const id = crypto.getRandomValues(new Uint32Array(4)).join("-");
    const label = [form.dataset.offline, form.elements.asset?.value].filter(Boolean).join(" · ");
    const url = event.submitter?.getAttribute("formaction") ?? form.getAttribute("action") ?? location.href;
    const entry = { id, user, url: new URL(url, location.href).href, label, values };
    form.inert = true;
    try {
      await keep(entry);
    } catch {
      // A browser that stores nothing still posts the form.
      return open(entry);
    }
    const outcome = await send(entry);
    if (outcome === "refused") return keep({ ...entry, refused: true }).then(() => open(entry));
    if (outcome) return forget(entry).then(() => location.assign(outcome));
    form.reset();
    if (form.elements.submission) form.elements.submission.value = id;
    form.inert = false;
    await show();
    outbox.scrollIntoView();
  });

  window.addEventListener("pageshow", () => document.querySelectorAll("form[data-offline]").forEach((form) => (form.inert = false)));

  database
    .then(async () => {
      // An entry that is now open in its form needs no second copy.
      const opened = sessionStorage.getItem("opened");
      sessionStorage.removeItem("opened");
      if (opened && document.querySelector("form[data-offline] .errorlist")) await forget({ id: opened });
      window.addEventListener("online", flush);
      setInterval(flush, RETRY_MS);
      await flush();
    })
    .catch(() => {});
}
