package io.hdfslbm.cluster;

import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.Consumer;

/** Keeps the most read of the files that it is offered, within a budget of blocks. */
public final class HottestFiles {
  /** The heap that a round needs for a block at its peak, with room for the collector. */
  private static final long BYTES_PER_BLOCK = 250;

  /** A file's name and reads take as much memory as this many blocks. */
  private static final int BLOCKS_PER_FILE = 4;

  private record Offer(HdfsFile file, double reads, long blocks) {}

  private final long mostBlocks;
  private final Consumer<HdfsFile> dropped;
  private final PriorityQueue<Offer> kept =
      new PriorityQueue<>(
          Comparator.comparingDouble(Offer::reads).thenComparing(offer -> offer.file.path()));
  private long blocks;
  private double leftOutUpTo = -1;

  /** Tells {@code dropped} of each file that it was offered and does not keep. */
  public HottestFiles(long mostBlocks, Consumer<HdfsFile> dropped) {
    this.mostBlocks = mostBlocks;
    this.dropped = dropped;
  }

  public static long mostBlocksInThisHeap() {
    return Runtime.getRuntime().maxMemory() / BYTES_PER_BLOCK;
  }

  /** Whether a file with so many reads is worth looking up. If not, it counts as left out. */
  public boolean wants(double reads) {
    Offer coldest = kept.peek();
    if (coldest != null
        && reads <= coldest.reads
        && (leftOutUpTo >= 0 || blocks + coldest.blocks > mostBlocks)) {
      leftOutUpTo = Math.max(leftOutUpTo, reads);
      return false;
    }
    return true;
  }

  public void offer(HdfsFile file, double reads) {
    Offer offer =
        new Offer(
            file,
            reads,
            BLOCKS_PER_FILE
                + file.groups().stream().mapToLong(group -> group.blocks().size()).sum());
    kept.add(offer);
    blocks += offer.blocks;
    while (blocks > mostBlocks && kept.size() > 1) {
      Offer coldest = kept.remove();
      blocks -= coldest.blocks;
      leftOutUpTo = Math.max(leftOutUpTo, coldest.reads);
      dropped.accept(coldest.file);
    }
  }

  public List<HdfsFile> files() {
    return kept.stream().map(Offer::file).toList();
  }

  /** No file with more reads than this was left out. */
  public double leftOutUpTo() {
    return leftOutUpTo;
  }
}
