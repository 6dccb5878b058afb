package io.hdfslbm.hdfs;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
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
   * The opens that all NameNodes of the nameservice have served since they started, since Observers
   * take them off the active one. Empty unless this host is told where to ask, and each answers.
   */
  public OptionalLong opens() {
    if (!isKnown()) {
      return OptionalLong.empty();
    }
    try {
      long opens = 0;
      for (URI server : servers()) {
        JsonNode count =
            beans(server, "Hadoop:service=NameNode,name=NameNodeActivity*")
                .path(0)
                .path("GetBlockLocations");
        if (!count.isIntegralNumber()) {
          return OptionalLong.empty();
        }
        opens += count.asLong();
      }
      return OptionalLong.of(opens);
    } catch (IOException e) {
      return OptionalLong.empty();
    }
  }

  private List<URI> servers() throws IOException {
    List<URI> servers = new ArrayList<>();
    for (InetSocketAddress rpc :
        DFSUtilClient.getHaNnRpcAddresses(conf)
            .getOrDefault(fs.getUri().getHost(), Map.of())
            .values()) {
      servers.add(serverOf(rpc));
    }
    return servers.size() > 1 ? servers : List.of(active());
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
