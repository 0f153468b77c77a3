// protoc, as an independent reader and writer of the binary form.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { root } from './program.mjs';

/** `way` is `encode` or `decode`, and `file` is the one of proto/ that declares `type`. */
export function protoc(way, type, file, input) {
  const args = [`--${way}=panelfleet.v1.${type}`, `panelfleet/v1/${file}.proto`];
  return execFileSync('protoc', args, { input, cwd: join(root, 'proto') });
}
