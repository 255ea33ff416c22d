import { SparkException } from '../../config/errors.js';
import type { RoutedBlock } from '../../rdd/block-exchange.js';
import { eachBatch, type Flow, type Steps } from '../../rdd/flow.js';
import { pairsOf } from '../../rdd/pairs.js';
import type { ShuffleSink } from '../../rdd/stage-plan.js';
import { packFrame } from '../../shuffle/frame.js';
import { MapSideCombiner } from '../../shuffle/map-side-combiner.js';
import type { PairBlock } from '../../shuffle/pair-block.js';
import { PartitionedBuffer } from '../../shuffle/partitioned-buffer.js';
import type { Workspace } from '../../shuffle/workspace.js';

/** A stage's tasks tend to be alike, so the next one starts with a table that need not grow. */
const keysOfLastTask = new WeakMap<ShuffleSink['form'], number>();

/** Sorts a map task's records by reducer, after combining them by key if the shuffle does. */
export function* partitionOutput(
  flow: Flow<unknown>,
  { partitioner, form }: ShuffleSink,
  task: Workspace,
): Steps<PartitionedBuffer> {
  const { numPartitions } = partitioner;
  const buffer = new PartitionedBuffer(numPartitions, task);
  const checked = (partition: number) => {
    if ((partition | 0) === partition && partition >= 0 && partition < numPartitions) return partition;
    throw new SparkException(
      `${partitioner.constructor.name}.getPartition gave ${partition}, not a whole number from 0 to ${numPartitions - 1}`,
    );
  };
  const partitionOf = (key: unknown) => checked(partitioner.getPartition(key));

  if (form.kind === 'combine') {
    const combiner = new MapSideCombiner(buffer, partitionOf, task, keysOfLastTask.get(form));
    yield* eachBatch(pairsOf(flow), (block: PairBlock) => combiner.add(block, form.fold));
    keysOfLastTask.set(form, combiner.flush());
  } else if (form.kind === 'pairs') {
    yield* eachBatch(pairsOf(flow), (block: PairBlock) => buffer.add(block, partitionOf));
  } else {
    yield* eachBatch<readonly unknown[]>(flow, (batch) => {
      for (const [reducer, block, weight] of batch as RoutedBlock[]) {
        buffer.addFrame(checked(reducer), packFrame(block, task.compress), weight);
      }
    });
  }
  return buffer;
}
