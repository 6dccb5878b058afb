package io.hdfslbm.counters;

import com.google.common.base.Splitter;
import com.google.common.collect.ArrayListMultimap;
import com.google.common.collect.ListMultimap;
import com.google.common.collect.Sets;
import com.google.common.primitives.ImmutableLongArray;
import io.hdfslbm.LbmException;
import io.hdfslbm.io.CsvRows;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.LongStream;

/**
 * The rows of a metrics file that hold the plugins' counts. Each repeats the last sample of its
 * node, so that a reader which knows nothing of the further columns is not misled.
 */
final class BlockCountRows {
  private static final String COUNTS = "PluginCounts";
  private static final String POOL = "BlockPool";
  private static final String BLOCK = "BlockId";
  private static final String VOLUME = "Volume";

  private static final String MISSES = "PluginMisses";
  static final List<String> COLUMNS = List.of(POOL, BLOCK, VOLUME, COUNTS, MISSES);

  /** A node's first such row has its number of further rows, the time covered, and the slots. */
  private final Map<String, ImmutableLongArray> heads = new LinkedHashMap<>();

  private final ListMultimap<String, BlockCounts.Row> rows = ArrayListMultimap.create();

  /** The values of {@link #COLUMNS} for each row. */
  static List<List<String>> of(BlockCounts counts) {
    List<List<String>> all = new ArrayList<>();
    LongStream head = LongStream.of(counts.rows().size(), counts.from(), counts.to());
    all.add(List.of("", "", "", spaced(LongStream.concat(head, counts.slots().stream())), ""));
    for (BlockCounts.Row row : counts.rows()) {
      // A spreadsheet would round a bare id.
      all.add(
          List.of(
              row.pool(),
              "blk_" + row.block(),
              row.volume(),
              spaced(row.cells().stream()),
              spaced(row.times().stream())));
    }
    return all;
  }

  /** Returns whether it is such a row. */
  boolean take(CsvRows row) {
    if (row.text(COUNTS).isEmpty() && row.text(BLOCK).isEmpty()) {
      return false;
    }

    String node = row.text("node").intern();
    try {
      ImmutableLongArray numbers = numbersOf(row.text(COUNTS));
      if (!row.text(BLOCK).isEmpty()) {
        rows.put(
            node,
            new BlockCounts.Row(
                row.text(POOL).intern(),
                Long.parseLong(row.text(BLOCK).replaceFirst("^blk_", "")),
                row.text(VOLUME).intern(),
                numbers,
                numbersOf(row.text(MISSES))));
      } else if (heads.put(node, numbers) != null) {
        throw row.broken("a DataNode has the plugin's counts of a second recording");
      }
    } catch (NumberFormatException e) {
      throw row.broken("the plugin's counts are not whole numbers").causedBy(e);
    }
    return true;
  }

  List<BlockCounts> all(Path file) {
    List<BlockCounts> all = new ArrayList<>();
    for (String node : Sets.union(heads.keySet(), rows.keySet())) {
      ImmutableLongArray head = heads.getOrDefault(node, ImmutableLongArray.of());
      if (head.length() < 3 || head.get(0) != rows.get(node).size()) {
        throw CountersCsv.KIND.unusable(
            file, "rows of the plugin's counts are missing or repeated");
      }
      try {
        all.add(
            new BlockCounts(
                node, head.get(1), head.get(2), head.subArray(3, head.length()), rows.get(node)));
      } catch (IllegalArgumentException e) {
        throw CountersCsv.KIND.unusable(file, LbmException.gist(e)).causedBy(e);
      }
    }
    return all;
  }

  private static String spaced(LongStream numbers) {
    return numbers.mapToObj(Long::toString).collect(Collectors.joining(" "));
  }

  private static ImmutableLongArray numbersOf(String text) {
    return ImmutableLongArray.copyOf(
        Splitter.on(' ').omitEmptyStrings().splitToStream(text).mapToLong(Long::parseLong));
  }
}
