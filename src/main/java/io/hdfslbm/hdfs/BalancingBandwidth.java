package io.hdfslbm.hdfs;

import java.io.IOException;
import java.util.OptionalLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.ipc.RPC;

/** Asks a DataNode for its limit on copies, which dfsadmin may have changed since it started. */
public final class BalancingBandwidth {
  private static final int TIMEOUT_MILLIS = 2000;

  private BalancingBandwidth() {}

  /** In bytes a second. Empty if the node is not live, or does not answer at once. */
  public static OptionalLong of(NodeReport nodes, String id, Configuration conf) {
    if (!nodes.nodes().isAlive(id)) {
      return OptionalLong.empty();
    }
    Configuration impatient = new Configuration(conf);
    impatient.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_TIMEOUT_KEY, TIMEOUT_MILLIS);
    impatient.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    impatient.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    try {
      ClientDatanodeProtocol dataNode =
          DFSUtilClient.createClientDatanodeProtocolProxy(
              nodes.infoOf(id),
              impatient,
              TIMEOUT_MILLIS,
              conf.getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false));
      try {
        return OptionalLong.of(dataNode.getBalancerBandwidth());
      } finally {
        RPC.stopProxy(dataNode);
      }
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }
}
