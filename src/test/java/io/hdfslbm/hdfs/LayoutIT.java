package io.hdfslbm.hdfs;

import static io.hdfslbm.testing.Clusters.MIB;
import static io.hdfslbm.testing.Clusters.XOR_2_1;
import static io.hdfslbm.testing.LiveCluster.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.hdfslbm.ExitCode;
import io.hdfslbm.cluster.BlockGroup;
import io.hdfslbm.cluster.Cluster;
import io.hdfslbm.cluster.HdfsFile;
import io.hdfslbm.cluster.HdfsPaths;
import io.hdfslbm.cluster.NodeInfo;
import io.hdfslbm.cluster.SnapshotFile;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Cli;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.DFSTestUtil;
import org.apache.hadoop.hdfs.DistributedFileSystem;
import org.apache.hadoop.hdfs.protocol.ErasureCodingPolicy;
import org.apache.hadoop.hdfs.protocol.SystemErasureCodingPolicies;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From the log that a real NameNode wrote to the layout that it reports. */
@Tag("slow")
class LayoutIT {
  private static LiveCluster cluster;
  private static DistributedFileSystem fs;

  @TempDir Path folder;
  private Path log;

  @BeforeAll
  static void start() throws IOException {
    Configuration conf = LiveCluster.configuration();
    conf.setLong(DFSConfigKeys.DFS_NAMENODE_ACCESSTIME_PRECISION_KEY, 1);
    conf.setInt(DFSConfigKeys.DFS_LIST_LIMIT, 10);
    cluster = new LiveCluster(conf, 15, 1);
    fs = cluster.fs();
  }

  @AfterAll
  static void stop() {
    cluster.close();
  }

  @BeforeEach
  void startALog() throws IOException {
    log = cluster.embedded().startAuditLog();
  }

  @Test
  void seesEveryBuiltInPolicyAndReplicasSideBySideAndNoFileThatWasNotRead() throws Exception {
    List<String> names =
        SystemErasureCodingPolicies.getPolicies().stream()
            .map(ErasureCodingPolicy::getName)
            .toList();
    for (String name : names) {
      cluster.write("/policies/" + name, Clusters.policy(name), 5 * MIB);
      open("/policies/" + name);
    }
    DFSTestUtil.createFile(fs, path("/policies/replication"), 3 * MIB, (short) 3, 1);
    open("/policies/replication");
    cluster.write("/policies/unread", XOR_2_1, 1);
    cluster.embedded().awaitQuiet();

    Cluster snapshot = snapshot();

    assertThat(snapshot.nodes().all()).hasSize(15).allMatch(NodeInfo::isInService);
    assertThat(snapshot.files()).hasSize(names.size() + 1);
    for (HdfsFile file : snapshot.files()) {
      assertThat(file.path()).endsWith(file.policy().name());
      assertThat(file.groups().stream().mapToLong(BlockGroup::bytes).sum())
          .isEqualTo(file.length());
      assertThat(file.groups())
          .allSatisfy(
              group ->
                  assertThat(group.blocks())
                      .hasSize(file.policy().isStriped() ? group.width() : 3));
    }
    JsonNode offline =
        Cli.run(
                "plan",
                "--audit-log",
                log,
                "--snapshot",
                folder.resolve("snapshot"),
                "--algorithm",
                "lbm",
                "--format",
                "json")
            .assertOk()
            .json();
    JsonNode live =
        cluster
            .run(
                "plan",
                "--audit-log",
                Files.copy(log, folder.resolve("copy")),
                "--algorithm",
                "lbm",
                "--format",
                "json")
            .assertOk()
            .json();
    assertThat(offline.get("moves")).isNotEmpty().isEqualTo(live.get("moves"));
  }

  @Test
  void listsAFolderThatWasMostlyReadAndAsksSinglyInOneThatWasNot() throws Exception {
    for (int i = 0; i < 40; i++) {
      fs.create(path("/mostly/" + i)).close();
      fs.create(path("/hardly/" + i)).close();
    }
    for (int i = 0; i < 35; i++) {
      open("/mostly/" + i);
      open("/hardly/" + i % 9);
    }
    List<Long> accessTimes = accessTimes("/mostly/0", "/hardly/0");
    Path ourCalls = cluster.embedded().startAuditLog();

    assertThat(snapshot().files()).hasSize(44);

    List<String> calls = Files.readAllLines(ourCalls);
    assertThat(calls).filteredOn(call -> call.contains("cmd=listStatus\tsrc=/mostly\t")).hasSize(4);
    assertThat(calls).filteredOn(call -> call.contains("src=/hardly/")).hasSize(9);
    assertThat(calls)
        .noneMatch(
            call ->
                call.contains("cmd=open")
                    || call.contains("src=/mostly/")
                    || call.contains("cmd=listStatus\tsrc=/hardly"));
    assertThat(accessTimes("/mostly/0", "/hardly/0")).isEqualTo(accessTimes);
  }

  @Test
  void mergesEveryNameOfAFileByItsId() throws Exception {
    String file = "/named/café \"1\"\t=";
    cluster.write(file, XOR_2_1, 10);
    fs.allowSnapshot(path("/named"));
    fs.createSnapshot(path("/named"), "s0");
    String inSnapshot = file.replace("/named", "/named/.snapshot/s0");
    String byInode = HdfsPaths.ofInode(fs.getClient().getFileInfo(file).getFileId());
    for (String name : List.of(file, "/.reserved/raw" + file, inSnapshot, byInode)) {
      open(name);
    }

    assertThat(snapshot().files())
        .extracting(HdfsFile::path, HdfsFile::aliases)
        .containsExactly(tuple(file, List.of(inSnapshot, byInode)));
    assertThat(demand()).containsEntry("reads", 4).containsEntry("files", 1);
  }

  @Test
  void findsAFileThatOnlyASnapshotKeeps() throws Exception {
    cluster.write("/kept/a", XOR_2_1, 10);
    fs.allowSnapshot(path("/kept"));
    fs.createSnapshot(path("/kept"), "s0");
    cluster.write("/kept/a", XOR_2_1, 20);
    open("/kept/.snapshot/s0/a");

    assertThat(snapshot().files())
        .extracting(HdfsFile::path, HdfsFile::length)
        .containsExactly(tuple("/kept/.snapshot/s0/a", 10L));
  }

  @Test
  void followsRealRenamesDeletesAndOverwrites() throws Exception {
    for (String name : List.of("into", "over", "victim", "deleted", "rewritten")) {
      cluster.write("/job/" + name, XOR_2_1, 10);
      open("/job/" + name);
    }
    fs.mkdirs(path("/existing"));
    fs.rename(path("/job/into"), path("/existing"));
    fs.rename(path("/job/over"), path("/job/victim"), Options.Rename.OVERWRITE);
    fs.delete(path("/job/deleted"), false);
    cluster.write("/job/rewritten", XOR_2_1, 10);
    fs.rename(path("/job"), path("/table"));

    assertThat(snapshot().files())
        .extracting(HdfsFile::path)
        .containsExactly("/existing/into", "/table/victim");
    assertThat(demand()).containsEntry("reads", 2).containsEntry("goneFiles", 0);
  }

  @Test
  void countsAndSkipsWhatHasGoneOrIsNoFile() throws Exception {
    cluster.write("/present/a", XOR_2_1, 10);
    AuditLines lines = new AuditLines();
    Stream.of(
            "/present/a",
            "/present",
            "/",
            "/present/a/under-a-file",
            "/present/b",
            "/.reserved/.inodes/99999",
            "/.reserved/.inodes/x",
            "/a/../b",
            "/a:b",
            "/present/.snapshot/s9/a")
        .forEach(lines::open);
    IntStream.range(0, 10)
        .forEach(
            i ->
                lines
                    .open("/no-folder/" + i)
                    .open("/present/a/" + i)
                    .open("/present/a/deeper/" + i));
    log = lines.writeTo(folder.resolve("log"));

    assertThat(demand()).containsEntry("files", 1).containsEntry("goneFiles", 39);
  }

  @Test
  void aWebHdfsReadLogsTwoOpensAndCountsAsOne() throws Exception {
    cluster.write("/web", XOR_2_1, 10);
    // The redirect names the DataNode's host, which only this JVM's Hadoop can resolve.
    URI open =
        URI.create(
            "http://127.0.0.1:"
                + cluster.hadoop().getNameNode().getHttpAddress().getPort()
                + "/webhdfs/v1/web?op=OPEN&noredirect=true&user.name="
                + UserGroupInformation.getCurrentUser().getShortUserName());
    String redirect = new ObjectMapper().readTree(open.toURL()).get("Location").asText();
    try (InputStream in =
        URI.create(redirect.replaceFirst("//dn\\d+:", "//127.0.0.1:")).toURL().openStream()) {
      assertThat(in.readAllBytes()).hasSize(10);
    }

    assertThat(Files.readAllLines(log)).filteredOn(line -> line.contains("cmd=open")).hasSize(2);
    assertThat(demand()).containsEntry("reads", 1);
  }

  @Test
  void readsLogsThatAreKeptInHdfs() throws Exception {
    try (OutputStream plain = fs.create(path("/logs/2026/audit.log"));
        OutputStream zipped = new GZIPOutputStream(fs.create(path("/logs/2026/audit.log.1.gz")))) {
      plain.write(new AuditLines().open("/a", 2).toString().getBytes(UTF_8));
      zipped.write(new AuditLines().open("/a", 3).toString().getBytes(UTF_8));
    }

    for (String pattern : List.of("/logs", "/logs/*/audit.*")) {
      assertThat(
              Cli.run("top", "--audit-log", fs.getUri() + pattern, "--format", "json")
                  .assertOk()
                  .json()
                  .findValuesAsText("reads"))
          .containsExactly("5");
    }
    Cli.run("top", "--audit-log", fs.getUri() + "/logs/none")
        .assertFails(ExitCode.BAD_INPUT, "No audit log found");
  }

  private Cluster snapshot() {
    cluster.run("snapshot", "--audit-log", log, "--out", folder.resolve("snapshot")).assertOk();
    return SnapshotFile.read(folder.resolve("snapshot"));
  }

  private Map<String, Integer> demand() throws IOException {
    JsonNode demand =
        cluster.run("plan", "--audit-log", log, "--format", "json").assertOk().json().get("demand");
    return Stream.of("reads", "files", "goneFiles")
        .collect(Collectors.toMap(field -> field, field -> demand.get(field).asInt()));
  }

  private static List<Long> accessTimes(String first, String second) throws IOException {
    return List.of(
        fs.getFileStatus(path(first)).getAccessTime(),
        fs.getFileStatus(path(second)).getAccessTime());
  }

  private static void open(String file) throws IOException {
    fs.open(path(file)).close();
  }
}
