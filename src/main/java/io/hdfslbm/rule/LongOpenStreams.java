package io.hdfslbm.rule;

import io.hdfslbm.cluster.Cautions;
import io.hdfslbm.config.Keys;

/**
 * A stream that reads while a block moves decodes that block for as long as it stays open, which
 * costs more than any move gains.
 */
record LongOpenStreams(Cautions cautions) implements Rule {
  @Override
  public Decision judge(Departure departure) {
    return !cautions.streamed().isEmpty()
            && cautions.streamed().containsEntry(departure.group().id(), departure.source().id())
        ? Decision.no(
            "streams that stay open read the file on that DataNode, and would decode a moved block until they close; see %s",
            Keys.CLIENTS_REFRESH)
        : Decision.YES;
  }

  @Override
  public String wayOut() {
    return "Set dfs.client.refresh.read-block-locations.ms in the programs that read, as in conf-examples/client-site.xml, and give the same time as --clients-refresh.";
  }
}
