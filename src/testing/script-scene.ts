import type { Reply } from '../sandbox/http/exchange.ts';
import type { Interceptor } from '../sandbox/http/front-end.ts';
import type { RelayedDefinitionInput } from '../webhooks/relayed/definition.ts';
import { relayScene } from './relay-scene.ts';

export const scriptReply = (code: number, resultParameter?: string): Reply => ({
  status: 200,
  body: JSON.stringify({ scriptResult: { code, resultParameter } }),
});

/** A relay scene whose file has the script OnItem. It notes each call that the sandbox gets, and plays `steps` in it. */
export async function scriptScene(options: Parameters<typeof relayScene>[0] = {}) {
  const timings = { loopRest: 30, lostScriptWait: 100, ...options.relay?.timings };
  const scene = await relayScene({ ...options, relay: { ...options.relay, timings } });
  scene.file.data.scripts.push('OnItem');
  const script = {
    calls: new Array<{ at: number; url: string; parameter: string; event: any }>(),
    /** What this gives takes the place of the sandbox's own answer. */
    steps: (_event: any): ReturnType<Interceptor> | void | Promise<void> => undefined,
    running: 0,
    mostAtOnce: 0,
    callsFor: (rowId: number) => script.calls.filter(({ event }) => event.data.rowId === rowId),
  };
  scene.sandbox.intercept(async ({ url, body }) => {
    if (!url.includes('/Script.')) return undefined;
    const parameter = JSON.parse(body).scriptParameterValue;
    const event = JSON.parse(parameter);
    script.calls.push({ at: Date.now(), url, parameter, event });
    script.mostAtOnce = Math.max(script.mostAtOnce, ++script.running);
    const answer = await script.steps(event);
    script.running -= 1;
    return answer ?? undefined;
  });
  const to = { script: 'OnItem' };
  return {
    ...scene,
    script,
    definition: (changes: Partial<RelayedDefinitionInput> = {}) => scene.definition({ to, ...changes }),
    create: (changes: Partial<RelayedDefinitionInput> = {}) => scene.create({ to, ...changes }),
  };
}
