import { once } from 'node:events';
import type { Server, Socket } from 'node:net';

export interface Listener {
  port: number;
  close: () => Promise<void>;
}

/** Listens on loopback. Closing cuts every connection, even one that hangs or is still in its TLS handshake. */
export async function listen(server: Server, port: number): Promise<Listener> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => {
    sockets.add(socket);
    socket.on('close', () => sockets.delete(socket));
  });
  const address = server.address();
  return {
    port: typeof address === 'object' && address ? address.port : port,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        for (const socket of sockets) socket.destroy();
      }),
  };
}
