import { basename } from 'node:path';
import { draw } from '../plot/draw.js';
import { printable } from '../format.js';
import { openInput, sinkOptionsOf, type SinkFlags } from './input.js';

export async function plotCommand(
  input: string,
  picture: string | undefined,
  flags: SinkFlags & { readonly spectrogram?: boolean },
): Promise<void> {
  const kind = flags.spectrogram ? 'spectrogram' : 'plot';
  const options = { ...sinkOptionsOf(flags), title: basename(input) };
  const result = draw(kind, await openInput(input), picture, options);
  console.log(picture === undefined ? result : printable(`Drew ${input} to ${result}`));
}
