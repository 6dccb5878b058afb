package io.hdfslbm.hdfs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalLong;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.ClientDatanodeProtocol;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;
import org.apache.hadoop.hdfs.server.diskbalancer.DiskBalancerConstants;
import org.apache.hadoop.ipc.RPC;
import org.apache.hadoop.net.ConnectTimeoutException;
import org.apache.hadoop.net.NetUtils;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/** What is asked of a DataNode itself. No call waits for more than a few seconds. */
public final class DataNodeCalls {
  private static final int TIMEOUT_MILLIS = 2000;

  private DataNodeCalls() {}

  /**
   * Its limit on copies, in bytes a second, which dfsadmin may have changed since it started. Empty
   * if the node is not live, or does not answer at once.
   */
  public static OptionalLong balancingBandwidth(NodeReport nodes, String id, Configuration conf) {
    try {
      return nodes.nodes().isAlive(id)
          ? OptionalLong.of(
              ask(nodes.infoOf(id), conf, ClientDatanodeProtocol::getBalancerBandwidth))
          : OptionalLong.empty();
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }

  /** Whether the node is running, which the NameNode learns only half a minute later. */
  public static boolean answers(NodeReport nodes, String id, Configuration conf) {
    if (!nodes.nodes().isAlive(id)) {
      return false;
    }
    try {
      ask(nodes.infoOf(id), conf, ClientDatanodeProtocol::getBalancerBandwidth);
      return true;
    } catch (ConnectException | ConnectTimeoutException | NoRouteToHostException e) {
      // A firewall may close this port alone. The other is the second choice, because a DataNode
      // logs an error for a connection that asks nothing.
      return takesConnections(nodes.infoOf(id), conf);
    } catch (IOException e) {
      // A refusal is an answer too.
      return Throwables.getCausalChain(e).stream()
          .noneMatch(
              cause ->
                  cause instanceof SocketTimeoutException
                      || cause instanceof SocketException
                      || cause instanceof EOFException);
    }
  }

  /**
   * The folder of each of its storage ids. No JMX page has them, and only the superuser may ask.
   */
  static Map<String, String> volumePaths(DatanodeInfo node, Configuration conf) throws IOException {
    String json =
        ask(
            node,
            conf,
            dataNode ->
                dataNode.getDiskBalancerSetting(DiskBalancerConstants.DISKBALANCER_VOLUME_NAME));
    Map<String, String> paths = new HashMap<>();
    JsonNode byId = new ObjectMapper().readTree(json);
    byId.fieldNames()
        .forEachRemaining(id -> paths.put(id, HdfsPaths.normalize(byId.get(id).asText())));
    return paths;
  }

  private static boolean takesConnections(DatanodeInfo node, Configuration conf) {
    try (Socket socket = new Socket()) {
      socket.connect(NetUtils.createSocketAddr(node.getXferAddr(byName(conf))), TIMEOUT_MILLIS);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private static boolean byName(Configuration conf) {
    return conf.getBoolean(HdfsClientConfigKeys.DFS_CLIENT_USE_DN_HOSTNAME, false);
  }

  @CanIgnoreReturnValue
  private static <T> T ask(
      DatanodeInfo node, Configuration conf, FunctionRaisingIOE<ClientDatanodeProtocol, T> call)
      throws IOException {
    Configuration impatient = new Configuration(conf);
    impatient.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_TIMEOUT_KEY, TIMEOUT_MILLIS);
    impatient.setInt(CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_KEY, 0);
    impatient.setInt(
        CommonConfigurationKeysPublic.IPC_CLIENT_CONNECT_MAX_RETRIES_ON_SOCKET_TIMEOUTS_KEY, 0);
    ClientDatanodeProtocol dataNode =
        DFSUtilClient.createClientDatanodeProtocolProxy(
            node, impatient, TIMEOUT_MILLIS, byName(conf));
    try {
      return call.apply(dataNode);
    } finally {
      RPC.stopProxy(dataNode);
    }
  }
}
