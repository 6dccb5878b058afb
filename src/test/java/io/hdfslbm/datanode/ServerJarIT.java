package io.hdfslbm.datanode;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.google.common.base.Splitter;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.hdfslbm.policy.LbmBlockPlacementPolicy;
import io.hdfslbm.policy.LbmStripedBlockPlacementPolicy;
import io.hdfslbm.profile.ProfileFile;
import io.hdfslbm.profile.Release;
import io.hdfslbm.rule.Spread;
import io.hdfslbm.testing.Await;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Launcher;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.stream.Stream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.net.NetUtils;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the NameNode and the DataNodes load. */
class ServerJarIT {
  private static final short JAVA_8 = 52;
  private static final String SERVER_JAR = "target/hdfs-lbm-server.jar";
  private static final String NOT_OURS =
      "(java|javax\\.management|org\\.apache\\.(hadoop|log4j)|org\\.slf4j|com\\.fasterxml\\.jackson\\.core|org\\.jspecify\\.annotations)\\..*";

  @TempDir Path folder;
  private final List<Process> servers = new ArrayList<>();

  @AfterEach
  void stop() throws InterruptedException {
    for (Process server : servers) {
      server.destroyForcibly().waitFor();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {SERVER_JAR, "target/hdfs-lbm.jar"})
  void allThatTheServersReachIsJava8AndNeedsOnlyWhatHadoopShips(String path) throws IOException {
    try (JarFile jar = new JarFile(path)) {
      JavaClasses classes = new ClassFileImporter().importJar(jar);
      Set<String> reached = new TreeSet<>();
      Deque<JavaClass> next =
          new ArrayDeque<>(
              List.of(
                  classes.get(LbmDataNodePlugin.class),
                  classes.get(LbmBlockPlacementPolicy.class),
                  classes.get(LbmStripedBlockPlacementPolicy.class)));
      while (!next.isEmpty()) {
        JavaClass type = next.remove().getBaseComponentType();
        if (!type.isPrimitive() && reached.add(type.getName()) && classes.contain(type.getName())) {
          type.getDirectDependenciesFromSelf()
              .forEach(dependency -> next.add(dependency.getTargetClass()));
        }
      }

      assertThat(reached)
          .contains(Spread.class.getName(), ProfileFile.class.getName(), Tally.class.getName());
      for (String name : reached) {
        JarEntry entry = jar.getJarEntry(name.replace('.', '/') + ".class");
        if (entry == null) {
          assertThat(name).matches(NOT_OURS);
        } else {
          assertThat(versionOf(jar, entry)).as(name).isEqualTo(JAVA_8);
        }
      }
    }
  }

  @Test
  void theServersJarHasNothingElse() throws IOException {
    try (JarFile jar = new JarFile(SERVER_JAR)) {
      for (JarEntry entry : Collections.list(jar.entries())) {
        if (!entry.isDirectory() && !entry.getName().matches("META-INF/.*|.*/commit.properties")) {
          assertThat(versionOf(jar, entry)).as(entry.getName()).isEqualTo(JAVA_8);
        }
      }
    }
  }

  @Test
  @Tag("slow")
  void aNameNodeAndDataNodesRunItOnJava8() throws Exception {
    String home = System.getenv("HDFS_LBM_JAVA8_HOME");
    assumeTrue(home != null, "HDFS_LBM_JAVA8_HOME is not set");
    String java = Path.of(home, "bin", "java").toString();
    assertThat(Launcher.run(folder, Map.of(), java, "-version").err()).contains("\"1.8.");
    Configuration site = site();
    assertThat(start(java, "format", "namenode.NameNode", "-format").waitFor()).isZero();
    start(java, "namenode", "namenode.NameNode");
    for (int i = 0; i < 3; i++) {
      start(
          java,
          "dn" + i,
          "datanode.DataNode",
          "-Ddfs.datanode.data.dir=" + folder.resolve("dn" + i));
    }

    try (DistributedFileSystem fs = (DistributedFileSystem) FileSystem.newInstance(site)) {
      Await.until("the DataNodes are there", () -> liveNodes(fs) == 3);
      fs.enableErasureCodingPolicy(XOR_2_1.name());
      byte[] content = LiveCluster.content("/f", 2 * MIB);
      try (OutputStream out =
          fs.createFile(LiveCluster.path("/f")).ecPolicyName(XOR_2_1.name()).build()) {
        out.write(content);
      }
      try (InputStream in = fs.open(LiveCluster.path("/f"))) {
        assertThat(in.readAllBytes()).isEqualTo(content);
      }
    }

    Object[] options = {
      "-conf", folder.resolve("hdfs-site.xml"), "--audit-log", folder.resolve("namenode.log")
    };
    assertThat(run("doctor", options).out())
        .contains(
            "runs both placement policies",
            "The plugin answers on 3 of 3 DataNodes: 3 of release " + Release.VERSION);
    assertThat(run("plan", options).assertOk().out()).contains("counts of the DataNodes' plugin");
    for (int i = 0; i < 3; i++) {
      assertThat(folder.resolve("dn" + i + ".log"))
          .content()
          .doesNotContain("HDFS_READ", "hdfs-lbm ")
          .contains("HDFS_WRITE");
    }
  }

  private static Cli run(String command, Object[] options) {
    return Cli.runWith(
        Cli.SHORT,
        Stream.concat(Stream.of(command, LiveCluster.BY_LOAD), Arrays.stream(options)).toArray());
  }

  private int liveNodes(DistributedFileSystem fs) throws IOException {
    assertThat(servers.subList(1, servers.size()))
        .as(Files.readString(folder.resolve("namenode.log")))
        .allMatch(Process::isAlive);
    try {
      return fs.getDataNodeStats().length;
    } catch (IOException notYet) {
      return 0;
    }
  }

  private Configuration site() throws IOException {
    Configuration site = new Configuration(false);
    Iterator<Integer> ports = NetUtils.getFreeSocketPorts(2).iterator();
    site.set("fs.defaultFS", "hdfs://127.0.0.1:" + ports.next());
    site.set("dfs.namenode.http-address", "127.0.0.1:" + ports.next());
    for (String key : List.of("address", "http.address", "ipc.address")) {
      site.set("dfs.datanode." + key, "127.0.0.1:0");
    }
    site.set("dfs.datanode.hostname", "localhost");
    site.set("hadoop.tmp.dir", folder.toString());
    site.set("dfs.namenode.redundancy.considerLoad", "false");
    site.set("dfs.heartbeat.interval", "1");
    site.set("dfs.block.replicator.classname", LbmBlockPlacementPolicy.class.getName());
    site.set("dfs.datanode.plugins", LbmDataNodePlugin.class.getName());
    try (OutputStream out = Files.newOutputStream(folder.resolve("hdfs-site.xml"))) {
      site.writeXml(out);
    }
    Files.writeString(
        folder.resolve("log4j.properties"),
        """
        log4j.rootLogger=INFO, out
        log4j.appender.out=org.apache.log4j.ConsoleAppender
        log4j.appender.out.layout=org.apache.log4j.PatternLayout
        log4j.appender.out.layout.ConversionPattern=%d{ISO8601} %p %c{2}: %m%n
        """);
    return site;
  }

  private Process start(String java, String name, String server, String... arguments)
      throws IOException {
    List<String> classpath =
        new ArrayList<>(
            List.of(folder.toString(), Path.of(SERVER_JAR).toAbsolutePath().toString()));
    Splitter.on(':')
        .splitToStream(Files.readString(Path.of("target/hadoop.classpath")).strip())
        .filter(jar -> !jar.contains("jspecify"))
        .forEach(classpath::add);
    List<String> command =
        new ArrayList<>(
            List.of(
                java,
                "-Xmx256m",
                "-XX:TieredStopAtLevel=1",
                "-Djava.net.preferIPv4Stack=true",
                "-cp",
                String.join(":", classpath),
                "org.apache.hadoop.hdfs.server." + server));
    command.addAll(List.of(arguments));
    Process process =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(folder.resolve(name + ".log").toFile())
            .start();
    servers.add(process);
    return process;
  }

  private static short versionOf(JarFile jar, JarEntry entry) throws IOException {
    return ByteBuffer.wrap(jar.getInputStream(entry).readNBytes(8)).getShort(6);
  }
}
