package io.hdfslbm.hdfs;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import com.google.common.collect.Lists;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.hdfslbm.cluster.HdfsPaths;
import java.io.EOFException;
import java.io.IOException;
import java.net.ConnectException;
import java.net.NoRouteToHostException;
import java.net.Socket;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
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
import org.apache.hadoop.net.StandardSocketFactory;
import org.apache.hadoop.util.functional.FunctionRaisingIOE;

/** What is asked of a DataNode itself. No call waits for more than a few seconds. */
public final class DataNodeCalls {
  private static final int TIMEOUT_MILLIS = 2000;

  private static final int THREADS = 32;
  private static final Duration DEADLINE = Duration.ofSeconds(10);

  /**
   * Hadoop keeps one IPC client for each class of socket factory, with the connect timeout of its
   * first user.
   */
  static final class OwnSockets extends StandardSocketFactory {}

  private DataNodeCalls() {}

  /** Those that are not running, which the NameNode learns only half a minute later. */
  public static List<String> silentAmong(NodeReport nodes, List<String> ids, Configuration conf) {
    Set<String> running = ConcurrentHashMap.newKeySet();
    allAtOnce(Lists.transform(ids, id -> () -> answers(nodes, id, conf) && running.add(id)));
    return ids.stream().filter(id -> !running.contains(id)).toList();
  }

  /** Returns when they have ended, or at a deadline. */
  static void allAtOnce(List<Callable<Boolean>> calls) {
    ExecutorService threads =
        Executors.newFixedThreadPool(
            THREADS,
            new ThreadFactoryBuilder()
                .setDaemon(true)
                .setNameFormat("hdfs-lbm-datanodes-%d")
                .build());
    try {
      threads.invokeAll(calls, DEADLINE.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } finally {
      threads.shutdownNow();
    }
  }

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

  private static boolean answers(NodeReport nodes, String id, Configuration conf) {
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
    // A site's own factory, such as one for SOCKS, may be the only way there.
    if (NetUtils.getDefaultSocketFactory(conf).getClass() == StandardSocketFactory.class) {
      impatient.set(
          CommonConfigurationKeysPublic.HADOOP_RPC_SOCKET_FACTORY_CLASS_DEFAULT_KEY,
          OwnSockets.class.getName());
    }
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
