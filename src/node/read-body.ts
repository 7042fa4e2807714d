import type { IncomingMessage } from 'node:http';

/**
 * Reads up to `limit` bytes, and resolves as soon as that is exceeded. The rest is drained, because a sender that is cut
 * off mid-upload never sees the reply.
 */
export function readBody(request: IncomingMessage, limit: number): Promise<{ body: Buffer; truncated: boolean }> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const finish = (): void => resolve({ body: Buffer.concat(chunks).subarray(0, limit), truncated: bytes > limit });
    request.on('data', (chunk: Buffer) => {
      if (bytes > limit) return;
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > limit) finish();
    });
    request.once('end', finish).once('error', reject);
  });
}
