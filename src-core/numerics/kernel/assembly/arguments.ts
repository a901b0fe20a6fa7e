// The arguments of a task, as runTasks in ../pool.ts lays them out: one double each.

export function realArgument(args: usize, index: usize): f64 {
  return load<f64>(args + 8 * index);
}

export function integerArgument(args: usize, index: usize): i32 {
  return <i32>realArgument(args, index);
}

export function addressArgument(args: usize, index: usize): usize {
  return <usize>realArgument(args, index);
}
