// Turns ticks into seconds.
import type { MidiEvent, MidiHeader } from 'midi-file';

export interface TimedEvent {
  readonly event: MidiEvent;
  readonly track: number;
  readonly time: number;
}

/** 120 beats a minute, until the file says otherwise. */
const DEFAULT_MICROSECONDS_PER_BEAT = 500_000;

function secondsPerTick(header: MidiHeader, microsecondsPerBeat: number): number {
  if (header.ticksPerBeat) return microsecondsPerBeat / 1e6 / header.ticksPerBeat;
  // Time code ignores the tempo. Its 29 stands for the 29.97 frames a second of NTSC.
  const framesPerSecond = header.framesPerSecond === 29 ? 30_000 / 1001 : header.framesPerSecond!;
  return 1 / (framesPerSecond * header.ticksPerFrame!);
}

/** The events of all tracks in time order. A tempo change in any track applies to them all. */
export function applyTempoMap(header: MidiHeader, tracks: MidiEvent[][]): TimedEvent[] {
  const merged = tracks.flatMap((events, track) => {
    let tick = 0;
    return events.map((event) => ({ event, track, tick: (tick += event.deltaTime) }));
  });
  let tempo = { tick: 0, time: 0, step: secondsPerTick(header, DEFAULT_MICROSECONDS_PER_BEAT) };
  return merged
    .sort((one, other) => one.tick - other.tick)
    .map(({ event, track, tick }) => {
      const time = tempo.time + (tick - tempo.tick) * tempo.step;
      if (event.type === 'setTempo') {
        tempo = { tick, time, step: secondsPerTick(header, event.microsecondsPerBeat) };
      }
      return { event, track, time };
    });
}
