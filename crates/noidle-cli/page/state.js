/** All that was entered. It is kept for this tab alone, and outlasts a reload. */

import { askJson } from "./server.js";

// A new run of the server has another token, and none of the old files.
const KEY = `noidle${location.search}`;
const stored = sessionStorage.getItem(KEY);

/** `settings` are flags as in a settings file. `plans` are those that Undo goes back through, the shown one last. */
export const state = JSON.parse(stored) ?? { files: {}, jobs: null, settings: {}, instance: 0, step: "orders", plans: [] };

/** A new tab begins with the files and settings of the command line. What is loaded meanwhile waits for that. */
export const started = stored === null ? askJson("start").then((first) => Object.assign(state, first)) : Promise.resolve();

/** Tells the parts of the page of "change", when an entry changes, and of "reading", when the server has read them. */
export const events = new EventTarget();
export let reading = null;
let latest = null;

export const form = () => ({ files: state.files, jobs: state.jobs, settings: state.settings, instance: state.instance });
export const values = (flag) => state.settings[flag] ?? [];
export const value = (flag) => values(flag)[0] ?? "";

export function save() {
  try {
    sessionStorage.setItem(KEY, JSON.stringify(state));
  } catch (error) {
    // The browser's room is small, and the oldest steps to undo matter least.
    if (state.plans.length < 2) throw error;
    state.plans.splice(0, state.plans.length >> 1);
    save();
  }
}

/** Gives flags their values: a text or a list. An empty one removes the flag. */
export function set(flags) {
  for (const [flag, given] of Object.entries(flags)) {
    const list = [given].flat().filter((text) => text !== "");
    if (list.length > 0) state.settings[flag] = list;
    else delete state.settings[flag];
  }
  state.plans = [];
  save();
  events.dispatchEvent(new Event("change"));
  return read();
}

/** Of several readings under way, only the last counts. */
export function read() {
  const failed = (error) => ({ rows: [], instances: [], families: [], machineWarnings: [], week: null, ...reading, formError: error.message });
  const own = (state.jobs === null ? Promise.resolve(null) : askJson("read", form()).catch(failed)).then((answer) => {
    if (own !== latest) return latest;
    reading = answer;
    if (reading !== null && state.instance >= reading.instances.length) state.instance = 0;
    events.dispatchEvent(new Event("reading"));
  });
  return (latest = own);
}

export const whenRead = () => latest;

/** Returns the name by which settings refer to it. */
export async function upload(file) {
  await started;
  const number = await askJson("files", file);
  state.files = { ...state.files, [file.name]: number };
  return file.name;
}

/** A row's number means nothing in another file. */
export async function openOrders(file) {
  const name = await upload(file);
  const isFirst = state.jobs === null;
  Object.assign(state, { jobs: name, instance: 0, step: "orders" });
  reading = null;
  await set(isFirst ? {} : { row: [] });
}
