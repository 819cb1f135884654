import type { Server } from "node:http";
import type { Socket } from "node:net";

const CHECK_EVERY_MS = 500;
const PATIENCE_MS = 120_000;
const PATIENCE_WHILE_STOPPING_MS = 2000;

/** Cuts a connection whose client has stopped reading. `hurry` shortens the wait, for a service that is stopping. */
export function cutStalledDownloads(server: Server): { hurry(): void } {
  let patienceMs = PATIENCE_MS;
  const progress = new Map<Socket, { sent: number; at: number }>();
  server.on("connection", (socket: Socket) => {
    progress.set(socket, { sent: 0, at: performance.now() });
    socket.once("close", () => progress.delete(socket));
  });
  const timer = setInterval(() => {
    const now = performance.now();
    for (const [socket, last] of progress) {
      const sent = socket.bytesWritten - socket.writableLength;
      if (socket.writableLength === 0 || sent !== last.sent) progress.set(socket, { sent, at: now });
      else if (now - last.at > patienceMs) socket.destroy();
    }
  }, CHECK_EVERY_MS).unref();
  server.once("close", () => clearInterval(timer));
  return { hurry: () => void (patienceMs = PATIENCE_WHILE_STOPPING_MS) };
}
