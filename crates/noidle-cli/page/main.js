/** The steps, the files that are dropped, and the settings. */

import "./machine.js";
import "./orders.js";
import { $, $$, download, guarded, onFile, put, say } from "./dom.js";
import { enter } from "./plan.js";
import { ask, askJson } from "./server.js";
import { events, openOrders, read, reading, save, set, started, state, upload, value, values, whenRead } from "./state.js";

/** They belong to one run, not to the machine. */
const NOT_SAVED = ["now", "keep"];

function draw() {
  for (const panel of $$("[role=tabpanel]")) panel.hidden = panel.id !== state.step;
  for (const button of $$("[data-step]")) button.disabled = state.jobs === null && button.dataset.step !== "orders";
  for (const tab of $$("[role=tab]")) tab.ariaSelected = String(tab.dataset.step === state.step);
  for (const field of $$("[data-flag]")) put(field, value(field.dataset.flag).replace(/^finish$/, ""));
  $("#file-name").textContent = state.jobs ?? "";
}

/** A plan needs the steps before it to be free of faults, so the first fault is shown instead. */
async function goTo(step) {
  await whenRead();
  const faulty = reading?.jobsError ? "orders" : reading?.formError || reading?.machineError ? "machine" : null;
  const isRefused = step === "plan" && faulty !== null;
  state.step = isRefused ? faulty : step;
  save();
  draw();
  if (isRefused) say("Please mend what is marked below first.");
  if (state.step === "plan") await enter();
}

async function loadSettings(file) {
  await started;
  const settings = await askJson("settings/read", file).catch((error) => Promise.reject(new Error(`${file.name}: ${error.message}`)));
  state.settings = { ...Object.fromEntries(NOT_SAVED.map((flag) => [flag, values(flag)]).filter(([, list]) => list.length > 0)), ...settings };
  await set({});
}

async function saveSettings() {
  const settings = Object.fromEntries(Object.entries(state.settings).filter(([flag]) => !NOT_SAVED.includes(flag)));
  download("settings.toml", await (await ask("settings/write", { settings })).blob());
}

/** A file that the settings name is that file, and any other holds the orders. */
async function take(files) {
  const isSettings = (file) => /\.toml$/i.test(file.name);
  for (const file of files.filter(isSettings)) await loadSettings(file);
  const named = ["changeovers", "closed", "keep"].flatMap(values).map((path) => path.split(/[\\/]/).pop());
  const orders = files.filter((file) => !isSettings(file) && !named.includes(file.name));
  if (orders.length > 1) throw new Error("Drop one file of orders at a time.");
  for (const file of files.filter((file) => named.includes(file.name))) await upload(file);
  await (orders.length > 0 ? openOrders(orders[0]) : set({}));
  await goTo(state.step);
}

async function loadExample() {
  const file = async (name) => new File([await (await fetch(`example/${name}`)).blob()], name);
  await take(await Promise.all(["paint-line.toml", "paint-line.csv"].map(file)));
  state.isExample = true;
  save();
}

/** The example's machine is not the user's. */
function leaveExample() {
  if (state.isExample) Object.assign(state, { settings: {}, isExample: false });
}

for (const button of $$("[data-step]")) button.onclick = guarded(() => goTo(button.dataset.step));
for (const field of $$("[data-flag]")) field.onchange = guarded(() => set({ [field.dataset.flag]: field.value.trim() }));
for (const field of $$(".orders-file")) onFile(field, (file) => (leaveExample(), /\.toml$/i.test(file.name) ? take([file]) : openOrders(file)));
onFile($("#settings-file"), (file) => ((state.isExample = false), loadSettings(file).then(() => goTo(state.step))));
$("#save-settings").onclick = guarded(saveSettings);
$("#example").onclick = guarded(loadExample);
for (const type of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") guarded((files) => (leaveExample(), take(files)))([...event.dataTransfer.files]);
  });
}
events.addEventListener("reading", draw);

guarded(async () => {
  await started;
  await read();
  await goTo(state.step);
})();
