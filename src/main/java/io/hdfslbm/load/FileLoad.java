package io.hdfslbm.load;

import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.InternalBlock;
import io.hdfslbm.cluster.Nodes;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The reads of one file, and the load that they put on each of its blocks. */
public interface FileLoad {
  /** A block's load in each slot is its reads times this cost, in bytes. */
  record BlockLoad(Series series, double cost) {
    public double total() {
      return series.total() * cost;
    }
  }

  HdfsFile file();

  /** Opens, and traced reads of its blocks. */
  double reads();

  /** The second of those. */
  default double blockReads() {
    return 0;
  }

  /**
   * One for each block of the file's group at this position. Blocks that are read together should
   * share one series.
   */
  List<BlockLoad> loadsOn(int group, Nodes nodes, ReadCost cost);

  /** What a trace or the plugin saw of one of its blocks. */
  default Traffic trafficOf(BlockGroup group, InternalBlock block) {
    return Traffic.NONE;
  }

  /** The slots in which it was opened or read, and how often. */
  Series activity();

  /** With the same change to each of its series. */
  FileLoad with(UnaryOperator<Series> change);

  /** The same reads, with the blocks elsewhere. */
  FileLoad on(HdfsFile moved);

  /** The first guess behind it, if its load rests on opens at all. */
  default Optional<Opens> opens() {
    return Optional.empty();
  }

  /** The same, with this price for its opens. */
  default FileLoad pricedAt(OpenPrice price) {
    return this;
  }

  /** Whether any of its load is an estimate from opens. */
  default boolean restsOnOpens() {
    return opens().filter(opens -> opens.reads() > 0).isPresent();
  }

  /**
   * An estimate from the file's opens.
   *
   * @param kind the first guess, which the price starts from
   */
  record Opens(HdfsFile file, Series series, ReaderKind kind, OpenPrice price) implements FileLoad {
    public static Opens of(HdfsFile file, Series series, OpenPrice price) {
      return new Opens(
          file, series, price instanceof ReaderKind kind ? kind : ReaderKind.SPLIT, price);
    }

    public Opens with(Series other) {
      return new Opens(file, other, kind, price);
    }

    @Override
    public double reads() {
      return series.total();
    }

    @Override
    public List<BlockLoad> loadsOn(int group, Nodes nodes, ReadCost cost) {
      return Arrays.stream(
              cost.spread(price.of(file, group, cost), file.groups().get(group), nodes))
          .mapToObj(bytes -> new BlockLoad(series, series.size() == 0 ? 0 : bytes))
          .toList();
    }

    @Override
    public Series activity() {
      return series;
    }

    @Override
    public Optional<Opens> opens() {
      return Optional.of(this);
    }

    @Override
    public Opens pricedAt(OpenPrice better) {
      return new Opens(file, series, kind, better);
    }

    @Override
    public Opens with(UnaryOperator<Series> change) {
      return with(change.apply(series));
    }

    @Override
    public Opens on(HdfsFile moved) {
      return new Opens(moved, series, kind, price);
    }
  }
}
