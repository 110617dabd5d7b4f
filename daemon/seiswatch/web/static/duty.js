// The form with which a person on duty acknowledges an incident, adds a note or holds its updates.

import { post } from "./api.js";

const DONE = { acknowledge: "Acknowledged.", notes: "The note has been added.", hold: "The hold has been set." };

/** The token stays in the form, and is never stored. */
export function watchDutyForm(form, incidentId, refresh) {
  const { token, by, text, hours } = form.elements;
  const output = form.querySelector("output");
  const bodies = {
    acknowledge: () => ({}),
    notes: () => ({ text: text.value }),
    hold: () => ({ hours: hours.valueAsNumber }),
  };
  form.addEventListener("submit", (event) => event.preventDefault());
  for (const [action, body] of Object.entries(bodies)) {
    form.elements[action].addEventListener("click", async () => {
      if (!form.reportValidity()) return;
      try {
        await post(`incidents/${encodeURIComponent(incidentId())}/${action}`, { by: by.value, ...body() }, token.value);
        if (action === "notes") text.value = "";
        output.value = DONE[action];
        refresh();
      } catch (error) {
        output.value = `That was not done: ${error.message}.`;
      }
    });
  }
}
