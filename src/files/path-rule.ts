import { is } from '../../graph/index.js';

export const isPath = is.kind<string | URL>(
  'a path or a file: URL',
  (path) => (typeof path === 'string' && path !== '') || path instanceof URL,
);
