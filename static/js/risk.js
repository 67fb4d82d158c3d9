// Worksheets edited in place: a form shows only the fields of the kind chosen, and focus follows the editing.
"use strict";
{
  function showFieldsOfKind(select) {
    const uses = JSON.parse(select.dataset.uses);
    for (const name of new Set(Object.values(uses).flat())) {
      const input = select.form.elements[name];
      input.disabled = input.closest(".field").hidden = !uses[select.value]?.includes(name);
    }
    for (const section of select.form.querySelectorAll("details")) {
      section.hidden = !section.querySelector(".field:not([hidden])");
    }
  }

  function prepareForms() {
    for (const form of document.querySelectorAll(".editing form:not([data-ready])")) {
      form.dataset.ready = "";
      form.querySelectorAll("[data-uses]").forEach(showFieldsOfKind);
      (form.querySelector("[aria-invalid]") ?? form.querySelector(".field :is(input, select, textarea)")).focus();
    }
  }

  let edited;
  document.addEventListener("htmx:beforeRequest", ({ target }) => {
    edited = target.closest(".editing")?.id ?? edited;
  });
  document.addEventListener("htmx:afterSwap", ({ target }) => {
    prepareForms();
    if (document.activeElement === document.body && edited) {
      document.querySelector(`#${edited} [id^=edit-]`)?.focus({ preventScroll: true });
    }
    if (target.id !== "results") return;
    // A wide tree opens on its top event, and the results must not push an open form out of sight.
    target.querySelector("[data-kind]")?.closest(".scroll").scrollTo(topEventOffset(target), 0);
    document.activeElement.closest(".editing")?.scrollIntoView({ block: "nearest" });
  });

  function topEventOffset(results) {
    const top = results.querySelector("[data-kind]");
    const frame = top.closest(".scroll").getBoundingClientRect();
    return top.querySelector("rect").getBoundingClientRect().x + 60 - frame.x - frame.width / 2;
  }

  document.addEventListener("change", ({ target }) => target.dataset.uses && showFieldsOfKind(target));
  document.addEventListener("click", ({ target }) => target.closest("[data-discard]")?.closest("tr").remove());
  prepareForms();
}
