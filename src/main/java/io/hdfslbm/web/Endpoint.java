package io.hdfslbm.web;

import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.net.HostAndPort;
import io.hdfslbm.LbmException;
import io.hdfslbm.Progress;
import io.hdfslbm.Units;
import io.hdfslbm.config.Keys;
import io.hdfslbm.config.Settings;
import io.hdfslbm.daemon.LbmDaemon;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.CommonConfigurationKeysPublic;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSUtil;
import org.apache.hadoop.http.HttpServer2;
import org.apache.hadoop.security.AuthenticationFilterInitializer;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.authorize.AccessControlList;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The daemon's HTTP server, under Hadoop's settings for authentication and TLS. */
public final class Endpoint implements Closeable {
  /** HttpServer2 serves these to anyone who can connect, and the first changes the process. */
  private static final List<String> UNWANTED = List.of("/logLevel", "/conf", "/stacks", "/prof");

  private final HttpServer2 server;

  private Endpoint(HttpServer2 server) {
    this.server = server;
  }

  /**
   * Starts it, unless it is switched off.
   *
   * @throws LbmException if the address or the TLS settings cannot be used
   */
  public static @Nullable Endpoint start(
      LbmDaemon daemon, Configuration conf, Settings settings, Progress progress) {
    HostAndPort address = settings.get(Keys.HTTP_ADDRESS).orElse(null);
    if (address == null) {
      return null;
    }
    String scheme = scheme(conf);
    HttpServer2 server = null;
    try {
      server =
          build(
              URI.create(scheme + "://" + address),
              serverConfiguration(conf),
              !settings.isSet(Keys.HTTP_ADDRESS));
      server.setAttribute(StatusServlet.DAEMON, daemon);
      for (String path : Iterables.concat(StatusServlet.PATHS, UNWANTED)) {
        server.addServlet("lbm" + path, path, StatusServlet.class);
      }
      server.start();
    } catch (IOException | RuntimeException e) {
      if (server != null) {
        new Endpoint(server).close();
      }
      throw LbmException.badInput(
              Units.format(
                  "Cannot serve %s at %s: %s.",
                  scheme, address, LbmException.gist(Throwables.getRootCause(e))),
              "Change "
                  + Keys.HTTP_ADDRESS
                  + ", or set it to off. TLS needs ssl-server.xml, and Kerberos the hadoop.http.authentication keys.")
          .causedBy(e);
    }
    String url =
        scheme
            + "://"
            + HostAndPort.fromParts(address.getHost(), server.getConnectorAddress(0).getPort())
            + "/";
    daemon.tracker().servedAt(url);
    progress.say("Serving metrics, health and status at " + url);
    return new Endpoint(server);
  }

  static String scheme(Configuration conf) {
    return DFSUtil.getHttpPolicy(new Configuration(conf)).isHttpsEnabled() ? "https" : "http";
  }

  private static HttpServer2 build(URI uri, Configuration conf, boolean findPort)
      throws IOException {
    AccessControlList admins = new AccessControlList(conf.get(DFSConfigKeys.DFS_ADMIN, " "));
    admins.addUser(UserGroupInformation.getCurrentUser().getShortUserName());
    HttpServer2.Builder builder =
        new HttpServer2.Builder()
            .setName("lbm")
            .setConf(conf)
            .setACL(admins)
            .addEndpoint(uri)
            .setFindPort(findPort);
    if (uri.getScheme().equals("https")) {
      DFSUtil.loadSslConfToHttpServerBuilder(builder, DFSUtil.loadSslConfiguration(conf));
    }
    InetAddress bound = InetAddress.getByName(uri.getHost());
    if (bound.isLoopbackAddress() || bound.isAnyLocalAddress()) {
      // A principal's _HOST must become this host's name, not the loopback or wildcard address.
      builder.hostName(InetAddress.getLocalHost().getCanonicalHostName());
    }
    return builder.build();
  }

  private static Configuration serverConfiguration(Configuration original) {
    Configuration conf = new Configuration(original);
    conf.setBoolean(CommonConfigurationKeysPublic.HADOOP_HTTP_LOGS_ENABLED, false);
    conf.setBoolean(CommonConfigurationKeysPublic.HADOOP_PROMETHEUS_ENABLED, false);
    // The NameNode adds its own filter, so a cluster can demand authentication and list none.
    String filters = conf.get(HttpServer2.FILTER_INITIALIZER_PROPERTY, "");
    boolean demanded =
        !conf.getTrimmed("hadoop.http.authentication.type", "simple").equals("simple")
            || !conf.getBoolean("hadoop.http.authentication.simple.anonymous.allowed", true);
    if (demanded && !filters.contains("Auth")) {
      conf.set(
          HttpServer2.FILTER_INITIALIZER_PROPERTY,
          AuthenticationFilterInitializer.class.getName()
              + (filters.isBlank() ? "" : "," + filters));
    }
    return conf;
  }

  @Override
  public void close() {
    try {
      server.stop();
    } catch (Exception e) {
      LoggerFactory.getLogger(Endpoint.class).warn("The HTTP server did not stop", e);
    }
  }
}
