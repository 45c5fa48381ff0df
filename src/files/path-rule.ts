import { is, isLocation } from '../../graph/index.js';

export const isPath = is.kind<string | URL>('a path or a file: URL', isLocation);
