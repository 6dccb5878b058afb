package io.hdfslbm.testing;

import com.google.common.collect.HashMultiset;
import com.google.common.collect.Multiset;
import io.hdfslbm.Progress;
import io.hdfslbm.counters.BlockCounts;
import io.hdfslbm.counters.Counters;
import io.hdfslbm.datanode.LbmDataNodePlugin;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.PatternLayout;
import org.apache.log4j.WriterAppender;

/** An admin's client trace of all the DataNodes in this JVM. Start it before them. */
public final class OwnTrace implements AutoCloseable {
  private static final Logger TRACE =
      Logger.getLogger("org.apache.hadoop.hdfs.server.datanode.DataNode.clienttrace");
  private static final Pattern READ =
      Pattern.compile("bytes: (\\d+), op: HDFS_READ.*srvID: (\\S+), blockid: \\S+blk_(-?\\d+)_");

  private final StringWriter lines = new StringWriter();

  public OwnTrace() {
    TRACE.setAdditivity(false);
    TRACE.addAppender(new WriterAppender(new PatternLayout("%m%n"), lines));
    TRACE.setLevel(Level.DEBUG);
  }

  /** Has each DataNode load the plugin. */
  public static Configuration withPlugin(Configuration conf) {
    conf.set(DFSConfigKeys.DFS_DATANODE_PLUGINS_KEY, LbmDataNodePlugin.class.getName());
    return conf;
  }

  /** The reads and the bytes so far, by the node's id and the block's. */
  public Map<List<Object>, List<Long>> totals() {
    Map<List<Object>, List<Long>> totals = new HashMap<>();
    READ.matcher(lines.toString())
        .results()
        .forEach(
            read ->
                add(
                    totals,
                    read.group(2),
                    Long.parseLong(read.group(3)),
                    1,
                    Long.parseLong(read.group(1))));
    return totals;
  }

  /** The same from a file of {@code measure --out}. */
  public static Map<List<Object>, List<Long>> totalsIn(Path recording) {
    Map<List<Object>, List<Long>> totals = new HashMap<>();
    for (BlockCounts node : Counters.read(recording, Progress.NONE).blocks()) {
      for (BlockCounts.Row row : node.rows()) {
        for (int i = 0; i < row.size(); i++) {
          add(totals, node.node(), row.block(), row.reads(i), row.bytes(i));
        }
      }
    }
    return totals;
  }

  /** By the node's id, its reads of striped blocks so far. */
  public Multiset<Object> stripedReads() {
    Multiset<Object> reads = HashMultiset.create();
    totals()
        .forEach(
            (key, sums) ->
                reads.add(key.get(0), (long) key.get(1) < 0 ? sums.get(0).intValue() : 0));
    return reads;
  }

  private static void add(
      Map<List<Object>, List<Long>> totals, String node, long block, long reads, long bytes) {
    totals.merge(
        List.of(node, block),
        List.of(reads, bytes),
        (a, b) -> List.of(a.get(0) + b.get(0), a.get(1) + b.get(1)));
  }

  @Override
  public void close() {
    TRACE.setLevel(Level.OFF);
    TRACE.removeAllAppenders();
  }
}
