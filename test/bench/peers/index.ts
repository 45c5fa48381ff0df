import { elementary } from './elementary.js';
import { faustwasm } from './faustwasm.js';
import { ffmpeg, sox, type FilePeer } from './file-tools.js';
import { nativeFaust } from './native-faust.js';
import type { Peer } from './peer.js';

export const peers: Peer[] = [nativeFaust, faustwasm, elementary];
export const filePeers: FilePeer[] = [sox, ffmpeg];

export { faustwasmEditMilliseconds } from './faustwasm.js';
export { FILE_CUTOFF_HZ, FILE_GAIN, processCost, type ProcessCost } from './file-tools.js';
export { bestOfFive, isMissing, type Missing, type Peer, type Workload } from './peer.js';
