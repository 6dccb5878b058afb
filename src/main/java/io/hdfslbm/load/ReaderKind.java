package io.hdfslbm.load;

import com.google.common.base.Ascii;
import com.google.common.math.IntMath;
import com.google.common.math.LongMath;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * The first guess at what an open reads. It rests on the file's name and length and on the timing
 * of its opens, never on its content.
 */
public enum ReaderKind implements OpenPrice {
  /** An open reads a small file whole, or one split of a longer one. */
  SPLIT(0, 0),
  /**
   * The file is read from start to end, and the client logs an open whenever it needs more
   * locations.
   */
  SCAN(0, 0),
  /**
   * A task opens the file twice. It reads the footer's length and the footer, and then it may read
   * some columns.
   */
  PARQUET(1.25, 0),
  /**
   * A task reads the file's tail on both of its opens, then a stripe's footer, and the row indexes
   * at the stripe's start.
   */
  ORC(1.5, 1.5),
  /** A table's file whose name does not say which of the two it is. */
  COLUMNAR(1.25, 0.6);

  /** A client asks for the locations of this many block sizes at a time. */
  private static final int PREFETCHED_BLOCKS = 10;

  /**
   * Of a columnar file's opens, half are for the footer and many find no row group that they need.
   */
  private static final double OPENS_FOR_DATA = 0.2;

  /** The share of a split's bytes that such an open wants. */
  private static final double COLUMNS_READ = 0.3;

  /** ORC asks for this much of the tail at first. */
  private static final long METADATA_BYTES = 16 << 10;

  private static final Pattern PARQUET_NAME = Pattern.compile("(?i).*\\.(parquet|parq)");

  /**
   * How Hive, Spark for a Hive table, and Trino name a table's files. Most such tables are
   * columnar.
   */
  private static final Pattern TABLE_FILE =
      Pattern.compile(
          "\\d{6}_\\d+[^.]*|bucket_\\d+[^.]*|part-\\d+-\\p{XDigit}{8}-[^.]*(\\.c\\d+)?|\\d{8}_\\d{6}_\\d{5}_[^.]*");

  /** The seeks for each open on the blocks with the file's last byte and its first. */
  public final double tailSeeks;

  public final double headSeeks;

  ReaderKind(double tailSeeks, double headSeeks) {
    this.tailSeeks = tailSeeks;
    this.headSeeks = headSeeks;
  }

  public static ReaderKind of(HdfsFile file, boolean openedSingly) {
    String name = HdfsPaths.name(file.path());
    if (PARQUET_NAME.matcher(name).matches()) {
      return PARQUET;
    }
    if (Ascii.toLowerCase(name).endsWith(".orc")) {
      return ORC;
    }
    if (openedSingly) {
      return SCAN;
    }
    boolean inPartition =
        !name.contains(".") && HdfsPaths.name(HdfsPaths.parent(file.path())).contains("=");
    return inPartition || TABLE_FILE.matcher(name).matches() ? COLUMNAR : SPLIT;
  }

  public boolean isColumnar() {
    return tailSeeks > 0;
  }

  @Override
  public double[] of(HdfsFile file, int group, ReadCost cost) {
    double[] costs = body(file, group, cost);
    addEnds(costs, file, group, headSeeks, tailSeeks, cost);
    return costs;
  }

  /** Adds so many seeks at the two ends of the file, where they are in this group. */
  public static void addEnds(
      double[] costs, HdfsFile file, int position, double head, double tail, ReadCost cost) {
    BlockGroup group = file.groups().get(position);
    if (cost.guessesReaders() && group.bytes() > 0) {
      double oneRead = (double) cost.seekBytes() + (double) Math.min(group.bytes(), METADATA_BYTES);
      int lastIndex =
          (int) ((group.bytes() - 1) / group.policy().cellBytes() % group.policy().dataUnits());
      costs[0] += position == 0 ? head * oneRead : 0;
      costs[lastIndex] += position == file.groups().size() - 1 ? tail * oneRead : 0;
    }
  }

  /** The cost of everything else. */
  public double[] body(HdfsFile file, int position, ReadCost cost) {
    BlockGroup group = file.groups().get(position);
    if (!cost.guessesReaders()) {
      return cost.ofSplit(file.length(), group, cost.bytesPerOpen());
    }
    return switch (this) {
      case SPLIT ->
          cost.ofSplit(file.length(), group, Math.min(cost.bytesPerOpen(), bytesPerLookUp(file)));
      case SCAN -> cost.ofSplit(file.length(), group, bytesPerLookUp(file));
      case PARQUET, ORC, COLUMNAR -> columns(file, group, cost);
    };
  }

  /** Each block of a split is sought once, and gives its share of the columns. */
  private static double[] columns(HdfsFile file, BlockGroup group, ReadCost cost) {
    double[] costs = cost.ofSplit(file.length(), group, cost.bytesPerOpen());
    double seek =
        cost.chanceOfTouching(file.length(), group, cost.bytesPerOpen())
            * (double) cost.seekBytes();
    Arrays.setAll(
        costs, index -> OPENS_FOR_DATA * (seek + COLUMNS_READ * Math.max(0, costs[index] - seek)));
    return costs;
  }

  /** The file's length over the number of opens that one scan of it logs. */
  private static long bytesPerLookUp(HdfsFile file) {
    int groups = file.groups().size();
    int perLookUp =
        IntMath.divide(PREFETCHED_BLOCKS, file.policy().dataUnits(), RoundingMode.CEILING);
    return Math.max(
        1,
        LongMath.divide(
            file.length(),
            IntMath.divide(groups, perLookUp, RoundingMode.CEILING),
            RoundingMode.CEILING));
  }
}
