// Talks to the server. An error is thrown with the server's own one-line message.

async function send(path, body) {
  const options = body && {
    method: "POST",
    headers: { "Content-Type": "application/json" },
    body: JSON.stringify(body),
  };
  const response = await fetch(`/api/${path}`, options).catch(() => {
    throw new Error(`The server does not answer${body ? ", so this was not saved" : ""}. Start ocrfuse review again.`);
  });
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export const ask = async (path, body) => (await send(path, body)).json();
export const askPicture = async (path, body) => createImageBitmap(await (await send(path, body)).blob());
