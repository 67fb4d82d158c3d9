// Puts a "?" beside the first heading on the page that uses each glossary term.
"use strict";
{
  const HEADINGS = "main :is(h2, h3, dt, thead th, figcaption strong):not([data-no-terms] *)";
  const loading = fetch(document.currentScript.dataset.terms).then((reply) => reply.json());
  const definition = Object.assign(document.createElement("div"), { className: "definition", popover: "auto", role: "note" });
  const offered = new Map();

  const uses = (text, name) => {
    const escaped = name.replace(/[()[\].*+?^$|\\{}]/g, "\\$&");
    return new RegExp(`(?<![\\p{L}\\d])${escaped}(?![\\p{L}\\d])`, "iu").test(text);
  };

  function explain(button, { names, meaning }) {
    definition.replaceChildren(Object.assign(document.createElement("strong"), { textContent: names[0] }), meaning);
    definition.showPopover();
    const { left, top, bottom } = button.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = definition;
    definition.style.left = `${Math.max(12, Math.min(left - 20, innerWidth - width - 12))}px`;
    definition.style.top = `${bottom + height + 20 < innerHeight ? bottom + 8 : top - height - 8}px`;
  }

  async function offer() {
    const { terms, question } = await loading;
    for (const heading of document.querySelectorAll(HEADINGS)) {
      if (!heading.offsetParent || heading.querySelector(".term")) continue;
      const term = terms.find((t) => !offered.get(t)?.isConnected && t.names.some((name) => uses(heading.textContent, name)));
      if (!term) continue;
      const button = Object.assign(document.createElement("button"), { type: "button", className: "term", title: question });
      button.setAttribute("aria-label", question);
      button.onclick = () => explain(button, term);
      offered.set(term, heading.appendChild(button));
    }
  }

  if ("showPopover" in definition) {
    definition.setAttribute("aria-live", "polite");
    document.body.append(definition);
    window.addEventListener("wheel", () => definition.togglePopover(false), { passive: true });
    // With no connection there are no explanations, and nothing else is lost.
    const tryOffer = () => offer().catch(() => {});
    document.addEventListener("htmx:afterSettle", tryOffer);
    tryOffer();
  }
}
