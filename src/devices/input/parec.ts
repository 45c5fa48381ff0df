// Records from PulseAudio or PipeWire, through their own tool.
import { childProcess } from '../../child-process.js';
import { createInterface } from 'node:readline';
import { goneAway, quoted } from '../../ports/names.js';
import { listPulse, PULSE_REMEDY, pulseEnvironment, type PulseDevice } from '../pulse.js';
import { CHUNK_SECONDS, type Recorder, type RecordRequest } from './recording.js';

/** Older servers refuse more. */
const HIGHEST_RATE = 192_000;

/** @param source With none, it is the server's default among `sources`. */
export function parec(
  source: PulseDevice | undefined,
  sources: readonly PulseDevice[],
  request: RecordRequest,
): Recorder {
  const { channels } = request;
  const sampleRate = Math.min(Math.round(request.sampleRate), HIGHEST_RATE);
  const options = [
    ...['raw', 'verbose', 'client-name=wavegraph', 'stream-name=audioIn', 'format=float32ne'],
    ...[`rate=${sampleRate}`, `channels=${channels}`, `latency-msec=${1000 * CHUNK_SECONDS}`],
    ...(source ? [`device=${source.id}`] : []),
    // The inputs of an interface count by their numbers, and stand for no speakers.
    ...(channels > 2 ? ['no-remap', 'no-remix', `channel-map=${auxiliaryMap(channels)}`] : []),
  ];
  return (report) => {
    const child = childProcess().spawn(
      'parec',
      options.map((option) => `--${option}`),
      // Out of reach of Ctrl-C, which a REPL survives. It ends when its output closes.
      { stdio: ['ignore', 'pipe', 'pipe'], detached: true, env: pulseEnvironment() },
    );
    let current = source ?? { id: '', name: 'the default input' };
    let lastLine = '';
    let hasDelivered = false;
    const fail = (problem: string): void => report({ type: 'failed', problem });

    // When a device is unplugged, the server moves its streams to any other, such as the one that
    // hears the speakers. It also moves them to a new default, which suits only those that name none.
    const onDevice = async (id: string, isMove: boolean): Promise<void> => {
      const old = current;
      if (isMove) {
        child.stdout.pause();
        sources = (await listPulse('sources')) ?? [];
        if (!sources.some((each) => each.id === old.id)) return fail(goneAway(old.name));
        if (source) return fail(`the server has left ${quoted(old.name)}, so it is opened again`);
        child.stdout.resume();
      }
      current = sources.find((each) => each.id === id) ?? { id, name: id };
      report({ type: 'found', name: current.name, sampleRate, channels });
    };

    createInterface(child.stderr).on('line', (line) => {
      const [, event, id] = /(Connected|moved) to device (\S+)/.exec(line) ?? [];
      if (id) void onDevice(id, event === 'moved');
      lastLine = line.trim() || lastLine;
    });
    child.stdout.on('data', (bytes: Uint8Array) => {
      hasDelivered = true;
      report({ type: 'bytes', bytes });
    });
    child.on('error', () => fail(`parec cannot be run. ${PULSE_REMEDY}`));
    child.on('close', () => {
      const remedy = "Check the system's sound settings";
      if (hasDelivered) fail(goneAway(current.name));
      else fail(`${quoted(current.name)} cannot be read: ${quoted(lastLine)}. ${remedy}`);
    });
    return () => void child.kill('SIGKILL');
  };
}

function auxiliaryMap(channels: number): string {
  return Array.from({ length: channels }, (_, channel) => `aux${channel}`).join();
}
