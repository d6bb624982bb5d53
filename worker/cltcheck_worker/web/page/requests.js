// Talking to the service. The token travels in a header, never in a cookie, so no other site can make use of it.
let token = localStorage.getItem("token") ?? "";
let service; // what it takes: see /api/session

async function request(path, body) {
  const isJson = body && !(body instanceof FormData);
  const headers = { Authorization: `Bearer ${token}`, ...(isJson && { "Content-Type": "application/json" }) };
  const options = { headers, method: body ? "POST" : "GET", body: isJson ? JSON.stringify(body) : body };
  const response = await fetch(`api/${path}`, options).catch(() => {
    throw new Error("The service does not answer. Start it again; its runs and your edits are kept.");
  });
  if (response.ok) return response;
  const { detail } = await response.json().catch(() => ({ detail: response.statusText }));
  throw Object.assign(new Error(detail), { status: response.status });
}

const ask = async (path, body) => (await request(path, body)).json();
const ofRun = (id, ...rest) => ["runs", ...[id, ...rest].map(encodeURIComponent)].join("/");
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

async function download(id, name) {
  const href = URL.createObjectURL(await (await request(ofRun(id, "files", name))).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// Refused here, as a browser shows no answer before it has sent everything.
function uploadOf(files) {
  if (!files.length) throw new Error("Choose a model or a schedule first.");
  if (files.reduce((sum, file) => sum + file.size, 0) > service.largest)
    throw new Error(`The upload is over the limit of ${service.largest / 1e6} MB. Zip the model as .ifczip, or raise --max-upload.`);
  const form = new FormData();
  files.forEach((file) => form.append("files", file));
  return form;
}

function complain(error) {
  $("#error").replaceChildren(button("Dismiss", () => {}), error.message);
  $("#error").hidden = false;
}

async function attempt(act) {
  $("#error").hidden = true;
  try {
    await act();
  } catch (error) {
    complain(error);
  }
}
