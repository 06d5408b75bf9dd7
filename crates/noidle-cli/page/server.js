/** Requests to the program that serves this page. */

const TOKEN = new URLSearchParams(location.search).get("token") ?? "";
const MOST_BYTES = 20 << 20;

/** With a body it is a POST; one that is no file is sent as JSON. */
export async function ask(path, body, signal) {
  const isJson = body !== undefined && !(body instanceof Blob);
  if (body?.size > MOST_BYTES) throw new Error(`${body.name}: the page takes files of up to ${MOST_BYTES >> 20} MB.`);
  const response = await fetch(`api/${path}`, {
    method: body === undefined ? "GET" : "POST",
    headers: { "x-token": TOKEN, ...(isJson && { "content-type": "application/json" }) },
    body: isJson ? JSON.stringify(body) : body,
    signal,
  }).catch((error) => {
    throw signal?.aborted ? error : new Error("noidle does not answer. Is noidle serve still running?");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

export const askJson = async (...request) => (await ask(...request)).json();

/** Each line of an answer that comes bit by bit. */
export async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; !(part = await reader.read()).done; ) {
    const whole = (rest + part.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}
