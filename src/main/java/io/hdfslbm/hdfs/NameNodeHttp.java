package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.Lists;
import io.hdfslbm.LbmException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.hdfs.DFSUtilClient;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.HAUtil;
import org.apache.hadoop.security.UserGroupInformation;

/** The active NameNode's web server, found and reached as {@code hdfs fsck} does it. */
public record NameNodeHttp(DistributedFileSystem fs, Configuration conf) {
  private static final Duration TIMEOUT = Duration.ofSeconds(30);
  private static final int GROUPS_PER_CALL = 50;
  private static final String OWNER = "Block belongs to: ";

  /** The first JMX bean that matches, or a missing node. */
  public JsonNode bean(String pattern) throws IOException {
    return beans(pattern).path(0);
  }

  JsonNode beans(String pattern) throws IOException {
    return beans(active(), pattern);
  }

  private JsonNode beans(URI server, String pattern) throws IOException {
    return new ObjectMapper().readTree(get(server, "/jmx?qry=" + encode(pattern))).path("beans");
  }

  /**
   * Starts to count the opens of all NameNodes of the nameservice, since Observers take them off
   * the active one. The result gives those since now, unless no NameNode answered both times.
   */
  public Supplier<OptionalLong> countOpens() {
    Map<URI, Long> before = opensOf(isKnown() ? servers() : List.of());
    return () ->
        opensOf(before.keySet()).entrySet().stream()
            .mapToLong(now -> now.getValue() - requireNonNull(before.get(now.getKey())))
            .filter(rise -> rise >= 0)
            .reduce(Long::sum);
  }

  private Map<URI, Long> opensOf(Collection<URI> servers) {
    Map<URI, Long> opens = new HashMap<>();
    for (URI server : servers) {
      try {
        JsonNode count =
            beans(server, "Hadoop:service=NameNode,name=NameNodeActivity*")
                .path(0)
                .path("GetBlockLocations");
        if (count.isIntegralNumber()) {
          opens.put(server, count.asLong());
        }
      } catch (IOException isDown) {
        // It then serves no opens either.
      }
    }
    return opens;
  }

  private List<URI> servers() {
    try {
      List<URI> servers = new ArrayList<>();
      for (InetSocketAddress rpc :
          DFSUtilClient.getHaNnRpcAddresses(conf)
              .getOrDefault(fs.getUri().getHost(), Map.of())
              .values()) {
        servers.add(serverOf(rpc));
      }
      // One whose address is not set has the wildcard, which is not its own.
      return servers.size() > 1
          ? servers.stream().filter(server -> !"0.0.0.0".equals(server.getHost())).toList()
          : List.of(active());
    } catch (IOException notKnown) {
      return List.of();
    }
  }

  private URI active() throws IOException {
    return serverOf(HAUtil.getAddressOfActive(fs));
  }

  private URI serverOf(InetSocketAddress rpc) throws IOException {
    try {
      return DFSUtil.getInfoServer(rpc, conf, DFSUtil.getHttpClientScheme(conf));
    } catch (IllegalArgumentException e) {
      throw new IOException(LbmException.gist(e), e);
    }
  }

  private boolean isKnown() {
    return conf.getValByRegex("^dfs\\.namenode\\.https?-address").values().stream()
        .anyMatch(address -> !address.startsWith("0.0.0.0"));
  }

  /** A key as the NameNode has it now, or an empty string. */
  public String setting(String key) throws IOException {
    try {
      return new ObjectMapper()
          .readTree(get("/conf?name=" + encode(key)))
          .at("/property/value")
          .asText()
          .strip();
    } catch (FileNotFoundException notSet) {
      return "";
    }
  }

  /** The files that these block groups belong to. No RPC answers that. */
  public List<String> filesOf(List<Long> groups) throws IOException {
    List<String> paths = new ArrayList<>();
    for (List<Long> some : Lists.partition(groups, GROUPS_PER_CALL)) {
      String ids = some.stream().map(group -> "blk_" + group).collect(Collectors.joining(" "));
      get("/fsck?ugi="
              + encode(UserGroupInformation.getCurrentUser().getShortUserName())
              + "&blockId="
              + encode(ids))
          .lines()
          .filter(line -> line.startsWith(OWNER + "/"))
          .forEach(line -> paths.add(line.substring(OWNER.length())));
    }
    return paths;
  }

  private String get(String pathAndQuery) throws IOException {
    return get(active(), pathAndQuery);
  }

  private String get(URI server, String pathAndQuery) throws IOException {
    try (HadoopHttp http = new HadoopHttp(conf, TIMEOUT)) {
      return http.get(server.resolve(pathAndQuery));
    }
  }

  private static String encode(String value) {
    return URLEncoder.encode(value, UTF_8);
  }
}
