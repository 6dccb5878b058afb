package io.hdfslbm.datanode;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.sun.net.httpserver.HttpServer;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.testing.Clusters;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BinaryOperator;
import javax.management.JMException;
import org.apache.hadoop.hdfs.protocol.DatanodeInfo;

/**
 * The JMX pages of many DataNodes with one plugin's counts, each on a port of its own on loopback.
 */
public final class StandInPages implements AutoCloseable {
  /** The id to give the plugin. Each node puts its own in its place. */
  public static final String NODE = "the-node";

  private static final ObjectMapper JSON = new ObjectMapper();

  private final FakePlugin plugin;
  private final Map<String, String> pages = new ConcurrentHashMap<>();
  private final ExecutorService handlers = Executors.newCachedThreadPool();
  private final List<HttpServer> servers = new ArrayList<>();

  /** Changes a node's page, given its id. */
  public volatile BinaryOperator<String> change = (node, page) -> page;

  public StandInPages(FakePlugin plugin) {
    this.plugin = plugin;
  }

  public static Nodes describe(List<DatanodeInfo> nodes) {
    return Nodes.of(
        Clusters.nodes(nodes.size(), 1).stream()
            .map(node -> Clusters.withDisks(node, 12))
            .toList());
  }

  public List<DatanodeInfo> nodes(int count) throws IOException {
    List<DatanodeInfo> nodes = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      String id = Clusters.id(i);
      HttpServer server =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
      server.setExecutor(handlers);
      server.createContext(
          "/",
          exchange -> {
            String page = pages.computeIfAbsent(exchange.getRequestURI().getQuery(), this::pageFor);
            byte[] bytes = change.apply(id, page).replace(NODE, id).getBytes(UTF_8);
            exchange.sendResponseHeaders(200, bytes.length);
            try (OutputStream out = exchange.getResponseBody()) {
              out.write(bytes);
            }
          });
      server.start();
      servers.add(server);
      nodes.add(
          new DatanodeInfo.DatanodeInfoBuilder()
              .setIpAddr("127.0.0.1")
              .setHostName(id)
              .setDatanodeUuid(id)
              .setXferPort(1)
              .setInfoPort(server.getAddress().getPort())
              .build());
    }
    return nodes;
  }

  private String pageFor(String query) {
    ObjectNode page = JSON.createObjectNode();
    ObjectNode bean = page.putArray("beans").addObject();
    try {
      if (query.contains("DataNodeActivity")) {
        bean.put("name", "DataNodeActivity-dn-1").put("BytesRead", 1).put("ReadBlockOpNumOps", 1);
      } else {
        bean.put("name", ReadsBean.PREFIX + 1);
        for (String name :
            query.contains("::")
                ? List.of(query.replaceAll(".*::|&.*", ""))
                : List.of(ReadsBean.NODE, ReadsBean.RELEASE, ReadsBean.DISKS)) {
          bean.put(name, plugin.attribute(name));
        }
      }
    } catch (JMException e) {
      throw new IllegalStateException(e);
    }
    return page.toString();
  }

  @Override
  public void close() {
    servers.forEach(server -> server.stop(0));
    handlers.shutdown();
  }
}
