package io.hdfslbm.config;

/** What several commands tell an admin in the same words. */
public final class Advice {
  public static final String IF_STREAMS_STAY_OPEN =
      "Programs that keep their files open, such as HBase, log hardly any opens. For those, see --clients-refresh, and the DataNode plugin or --client-trace.";

  private Advice() {}

  /** Takes whether the reads of each block are known already. */
  public static String forOpenStreams(boolean areCounted) {
    return "Such a stream decodes a block that has moved until it is closed, so those blocks stay where they are."
        + " To let them move, set dfs.client.refresh.read-block-locations.ms in the programs that read, and give the same time as --clients-refresh."
        + (areCounted
            ? ""
            : " Also install the DataNode plugin, or give the DataNodes' logs as --client-trace.");
  }
}
