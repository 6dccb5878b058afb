package io.hdfslbm.testing;

import java.io.IOException;
import java.net.BindException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.io.IOUtils;

/**
 * A DataNode that is down, and will come back on the same ports. They are ephemeral ones, which the
 * next server to start could take for good. So sockets that accept no connection keep them.
 */
public final class StoppedNode {
  private final MiniDFSCluster cluster;
  private final MiniDFSCluster.DataNodeProperties properties;
  private final InetSocketAddress transfers;
  private final List<Socket> reservations = new ArrayList<>();

  StoppedNode(MiniDFSCluster cluster, DataNode node) {
    this.cluster = cluster;
    transfers = node.getXferAddress();
    InetSocketAddress calls = new InetSocketAddress(transfers.getAddress(), node.getIpcPort());
    properties = cluster.stopDataNode(cluster.getDataNodes().indexOf(node));
    reserve(transfers);
    reserve(calls);
  }

  /** Takes the connections that were meant for the node. Close it before the restart. */
  public ServerSocket listenInItsPlace() throws IOException {
    reservations.get(0).close();
    return new ServerSocket(transfers.getPort(), 1, transfers.getAddress());
  }

  void restart() throws Exception {
    Await.until("its ports are free", this::tryToRestart);
  }

  private void reserve(InetSocketAddress address) {
    Socket socket = new Socket();
    reservations.add(socket);
    try {
      socket.setReuseAddress(true);
      socket.bind(address);
    } catch (IOException stillInUse) {
      // The restart waits for it.
    }
  }

  /** Linux lets a server bind beside the reservations. Elsewhere the second try succeeds. */
  private boolean tryToRestart() throws IOException {
    try {
      return cluster.restartDataNode(properties, true);
    } catch (BindException taken) {
      return false;
    } finally {
      reservations.forEach(IOUtils::closeSocket);
    }
  }
}
