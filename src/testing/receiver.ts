import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders } from 'node:http';
import { text } from 'node:stream/consumers';

function parse(body: string) {
  try {
    return JSON.parse(body);
  } catch {
    return body;
  }
}

/** A real webhook receiver on loopback. `deliveries` holds every request, whatever status answered it. */
export async function startReceiver() {
  const deliveries: { path: string; headers: IncomingHttpHeaders; body: any; text: string; status: number }[] = [];
  let answer: number | ((path: string, body: any) => number) = 200;
  let stopped = false;

  const server = createServer((request, response) => {
    text(request).then(
      (body) => {
        const status = typeof answer === 'number' ? answer : answer(request.url ?? '', parse(body));
        deliveries.push({ path: request.url ?? '', headers: request.headers, body: parse(body), text: body, status });
        response.writeHead(status).end();
      },
      () => response.destroy(),
    );
  });
  // A stopped receiver keeps its port and resets connections: a freed port could go to another test's server.
  server.on('connection', (socket) => {
    if (stopped) socket.resetAndDestroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = server.address();
  if (address === null || typeof address === 'string') throw new Error('The receiver has no port.');

  return {
    url: `http://127.0.0.1:${address.port}`,
    deliveries,
    answerWith: (next: typeof answer) => {
      answer = next;
    },
    stop: async () => {
      stopped = true;
      server.closeAllConnections();
    },
    start: async () => {
      stopped = false;
    },
    close: async () => {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
