package io.hdfslbm.load;

import com.google.common.collect.Maps;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A file that a client trace or the plugin covers.
 *
 * @param untraced the opens from before and after the whole trace
 */
public record TracedFile(
    FileLoad.Opens guess, Series untraced, Map<TracedBlock.Key, TracedBlock> blocks)
    implements FileLoad {
  @Override
  public HdfsFile file() {
    return guess.file();
  }

  @Override
  public double reads() {
    return untraced.total() + blockReads();
  }

  @Override
  public double blockReads() {
    return blocks.values().stream().mapToDouble(block -> block.traffic().reads().total()).sum();
  }

  @Override
  public List<BlockLoad> loadsOn(int position, Nodes nodes, ReadCost cost) {
    BlockGroup group = file().groups().get(position);
    double[] costOfOpen = cost.spread(guess.price().of(file(), position, cost), group, nodes);
    TracedBlock unread = new TracedBlock(Traffic.NONE, untraced);
    return IntStream.range(0, costOfOpen.length)
        .mapToObj(
            i ->
                blocks
                    .getOrDefault(TracedBlock.Key.of(group, group.blocks().get(i)), unread)
                    .load(costOfOpen[i], cost.seekBytes()))
        .toList();
  }

  @Override
  public Traffic trafficOf(BlockGroup group, InternalBlock block) {
    TracedBlock traced = blocks.get(TracedBlock.Key.of(group, block));
    return traced == null ? Traffic.NONE : traced.traffic();
  }

  @Override
  public Series activity() {
    return blocks.values().stream()
        .map(block -> block.traffic().reads())
        .reduce(guess.series(), (a, b) -> a.plus(1, b));
  }

  @Override
  public FileLoad with(UnaryOperator<Series> change) {
    return new TracedFile(
        guess.with(change),
        change.apply(untraced),
        Map.copyOf(
            Maps.transformValues(
                blocks,
                block ->
                    new TracedBlock(block.traffic().with(change), change.apply(block.opens())))));
  }

  @Override
  public FileLoad on(HdfsFile moved) {
    return new TracedFile(guess.on(moved), untraced, blocks);
  }

  @Override
  public Optional<Opens> opens() {
    return Optional.of(guess);
  }

  @Override
  public FileLoad pricedAt(OpenPrice price) {
    return new TracedFile(guess.pricedAt(price), untraced, blocks);
  }

  /** The part of its load that the trace shows, in bytes. */
  public double tracedLoad(long seekBytes) {
    return blocks.values().stream().mapToDouble(block -> block.traffic().load(seekBytes)).sum();
  }

  public boolean hasLoad() {
    return blocks.values().stream()
        .anyMatch(block -> block.traffic().reads().size() + block.opens().size() > 0);
  }

  @Override
  public boolean restsOnOpens() {
    return blocks.values().stream().anyMatch(block -> block.opens().size() > 0);
  }
}
