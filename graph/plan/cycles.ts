import { ById } from './by-id.js';
import type { Unit, Wire } from './unit.js';
import { walk } from '../walk.js';

function producers({ inputs }: Unit): Unit[] {
  const units: Unit[] = [];
  for (const wire of inputs) if (wire) units.push(wire.unit);
  return units;
}

/**
 * Sorts the units that the outputs need into strongly connected components, by Tarjan's algorithm.
 * A component of several units is a feedback loop. Each comes after those that it reads.
 */
export function findCycles(outputs: readonly Wire[]): Unit[][] {
  const components: Unit[][] = [];
  const open: Unit[] = [];
  /** For each unit, its place in `open`, and the earliest place there that it leads back to. */
  const places = new ById<Unit, { readonly own: number; earliest: number }>();

  const enter = (unit: Unit): Unit[] | undefined => {
    if (places.get(unit)) return undefined;
    places.set(unit, { own: open.length, earliest: open.length });
    open.push(unit);
    return producers(unit);
  };
  const leave = (unit: Unit): void => {
    const place = places.get(unit)!;
    for (const wire of unit.inputs) {
      if (wire) place.earliest = Math.min(place.earliest, places.get(wire.unit)!.earliest);
    }
    if (place.earliest < place.own) return;
    const component = open.splice(place.own);
    if (component.length > 1) component.sort((a, b) => a.id - b.id);
    for (const member of component) places.get(member)!.earliest = Infinity;
    components.push(component);
  };
  const roots = outputs.map((wire) => wire.unit);
  walk(roots, enter, leave);
  return components;
}
