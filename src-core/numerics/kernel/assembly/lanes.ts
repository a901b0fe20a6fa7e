// The first arguments of a task of `Workspace.inLanes` (solvers/wannier). Lane l takes the k-points l, l + lanes, …
import { addressArgument, integerArgument } from "./arguments";

export const OWN_ARGUMENTS: usize = 4;

export function pointCount(args: usize): i32 {
  return integerArgument(args, 0);
}

export function laneCount(args: usize): i32 {
  return integerArgument(args, 1);
}

export function laneWork(args: usize, lane: i32): usize {
  return addressArgument(args, 2) + addressArgument(args, 3) * lane;
}
