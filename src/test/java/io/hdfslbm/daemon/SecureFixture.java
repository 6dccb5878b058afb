package io.hdfslbm.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.LiveCluster;
import java.io.ByteArrayInputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.minikdc.MiniKdc;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.security.ssl.SSLFactory;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.io.TempDir;

/** A KDC, a certificate, and the settings of conf-examples/secure-site.xml. */
abstract class SecureFixture {
  @TempDir static Path folder;
  static MiniKdc kdc;
  static Path site;
  static Path keytab;

  /** Returns the configuration for a cluster. A client's is in {@link #site}. */
  static Configuration startKdc() throws Exception {
    Properties properties = MiniKdc.createConf();
    properties.setProperty(MiniKdc.KDC_BIND_ADDRESS, "localhost");
    properties.setProperty(MiniKdc.MIN_TICKET_LIFETIME, "1");
    kdc = new MiniKdc(properties, Files.createDirectory(folder.resolve("kdc")).toFile());
    kdc.start();
    keytab = folder.resolve("hdfs.keytab");
    kdc.createPrincipal(keytab.toFile(), "hdfs/localhost", "HTTP/localhost", "alice");

    Configuration secure = secureConfiguration();
    site = folder.resolve("site.xml");
    try (OutputStream out = Files.newOutputStream(site)) {
      secure.writeXml(out);
    }
    Configuration conf = LiveCluster.configuration();
    secure.forEach(property -> conf.set(property.getKey(), property.getValue()));
    for (String daemon : List.of("namenode", "datanode")) {
      conf.set("dfs." + daemon + ".kerberos.principal", "hdfs/localhost@" + kdc.getRealm());
      conf.set("dfs." + daemon + ".keytab.file", keytab.toString());
    }
    conf.set("dfs.datanode.https.address", "localhost:0");
    conf.set("dfs.web.authentication.kerberos.principal", "HTTP/localhost@" + kdc.getRealm());
    UserGroupInformation.setConfiguration(conf);
    return conf;
  }

  @AfterAll
  static void stopKdc() {
    kdc.stop();
  }

  static String kerberosOption() {
    return "-Djava.security.krb5.conf=" + kdc.getKrb5conf();
  }

  /**
   * The example as it is shipped, with only this test's names and paths in the place of its own.
   */
  private static Configuration secureConfiguration() throws Exception {
    Configuration conf = new Configuration(false);
    conf.addResource(
        new ByteArrayInputStream(
            Files.readString(Path.of("conf-examples/secure-site.xml"))
                .replace("_HOST@EXAMPLE.COM", "localhost@" + kdc.getRealm())
                .replaceAll("/etc/security/keytabs/\\w+.keytab", keytab.toString())
                .getBytes(UTF_8)));
    conf.set("dfs.namenode.https-address", "localhost:0");
    conf.set("hadoop.kerberos.min.seconds.before.relogin", "1");
    conf.set(DFSConfigKeys.DFS_SERVER_HTTPS_KEYSTORE_RESOURCE_KEY, "secure-it-ssl.xml");
    conf.set(SSLFactory.SSL_CLIENT_CONF_KEY, "secure-it-ssl.xml");
    conf.set(SSLFactory.SSL_SERVER_CONF_KEY, "secure-it-ssl.xml");
    writeTlsSettings();
    return conf;
  }

  /** Hadoop looks for them on the classpath, which for the launcher has HADOOP_CONF_DIR. */
  private static void writeTlsSettings() throws Exception {
    Path store = folder.resolve("tls.p12");
    Launcher.run(
            folder,
            Map.of(),
            Path.of(System.getProperty("java.home"), "bin", "keytool"),
            "-genkeypair",
            "-keyalg",
            "RSA",
            "-dname",
            "CN=localhost",
            "-ext",
            "san=dns:localhost",
            "-keystore",
            store,
            "-storepass",
            "password")
        .assertOk();
    Configuration ssl = new Configuration(false);
    for (String kind : List.of("server.keystore", "server.truststore", "client.truststore")) {
      ssl.set("ssl." + kind + ".location", store.toString());
      ssl.set("ssl." + kind + ".password", "password");
    }
    ssl.set("ssl.server.keystore.keypassword", "password");
    for (Path place :
        List.of(folder, Path.of(SecureFixture.class.getResource("/formats").toURI()).getParent())) {
      try (OutputStream out = Files.newOutputStream(place.resolve("secure-it-ssl.xml"))) {
        ssl.writeXml(out);
      }
    }
  }
}
