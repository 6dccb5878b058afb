package io.hdfslbm.config;

/** What several commands tell an admin in the same words. */
public final class Advice {
  public static final String FOR_OPEN_STREAMS =
      "Such a stream decodes a block that has moved until it is closed, so those blocks stay where they are."
          + " To let them move, set dfs.client.refresh.read-block-locations.ms in the programs that read,"
          + " give the same time as --clients-refresh, and give the DataNodes' logs as --client-trace.";

  public static final String IF_STREAMS_STAY_OPEN =
      "Programs that keep their files open, such as HBase, log hardly any opens. For those, see --clients-refresh and --client-trace.";

  private Advice() {}
}
