package io.hdfslbm.round;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import com.google.common.base.Verify;
import io.hdfslbm.Progress;
import io.hdfslbm.Stop;
import io.hdfslbm.Units;
import io.hdfslbm.audit.AuditLogs;
import io.hdfslbm.audit.LogFinder;
import io.hdfslbm.audit.parse.LogClock;
import io.hdfslbm.cluster.HottestFiles;
import io.hdfslbm.cluster.Nodes;
import io.hdfslbm.config.RunContext;
import io.hdfslbm.config.Settings;
import io.hdfslbm.dispatch.HdfsNameservice;
import io.hdfslbm.hdfs.NameNodeClient;
import io.hdfslbm.layout.NameNodeLayouts;
import io.hdfslbm.move.BlockCopier;
import io.hdfslbm.move.ManagedCluster;
import io.hdfslbm.move.Nameservice;
import io.hdfslbm.reads.ReadHistory;
import io.hdfslbm.rule.Move;
import io.hdfslbm.sampling.CounterSource;
import io.hdfslbm.state.StateFolder;
import io.hdfslbm.testing.AuditLines;
import io.hdfslbm.testing.Interceptor;
import io.hdfslbm.testing.LiveCluster;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.StorageType;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.HdfsConfiguration;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.metrics2.impl.MetricsCollectorImpl;
import org.apache.hadoop.metrics2.lib.DefaultMetricsSystem;

/**
 * Two rounds, an hour apart, against a real NameNode with 1,000 stand-in DataNodes. hdfs-lbm has a
 * process of its own, so that its heap can be measured.
 */
public final class RoundBenchmark {
  private static final int FILES_PER_FOLDER = 200;

  private RoundBenchmark() {}

  /** With arguments, this is the process of hdfs-lbm. */
  public static void main(String[] args) throws Exception {
    if (args.length > 0) {
      rounds(args[0], List.of(args[1], args[2]));
    } else {
      for (int readBlocks : List.of(100_000, 1_000_000)) {
        measure(readBlocks);
      }
    }
    System.exit(0);
  }

  private static void measure(int readBlocks) throws Exception {
    Path folder = Files.createTempDirectory("hdfs-lbm-round");
    Configuration conf = new HdfsConfiguration();
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_LOCK_DETAILED_METRICS_KEY, true);
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_REDUNDANCY_CONSIDERLOAD_KEY, false);
    conf.setBoolean(DFSConfigKeys.DFS_NAMENODE_DATANODE_REGISTRATION_IP_HOSTNAME_CHECK_KEY, false);
    // Three real DataNodes hold the journal and the profile, and nothing else: only they have SSDs.
    try (MiniDFSCluster cluster =
            new MiniDFSCluster.Builder(conf, folder.resolve("dfs").toFile())
                .numDataNodes(3)
                .racks(new String[] {"/r0", "/r1", "/r2"})
                .storagesPerDatanode(1)
                .storageTypes(new StorageType[] {StorageType.SSD})
                .build();
        StandInDataNodes standIns = new StandInDataNodes(cluster, 1000)) {
      cluster.getFileSystem().mkdirs(LiveCluster.path("/system"));
      cluster.getFileSystem().setStoragePolicy(LiveCluster.path("/system"), "ALL_SSD");
      List<Path> logs = writeFiles(readBlocks / 6, standIns, folder);
      Process lbm =
          new ProcessBuilder(
                  Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                  "-Xmx1g",
                  "-Dlog4j.configuration=lbm-log4j.properties",
                  "-cp",
                  System.getProperty("java.class.path"),
                  RoundBenchmark.class.getName(),
                  cluster.getURI().toString(),
                  logs.get(0).toString(),
                  logs.get(1).toString())
              .redirectError(ProcessBuilder.Redirect.INHERIT)
              .start();
      Map<String, Double> before = metrics(cluster);
      try (BufferedReader said = lbm.inputReader(UTF_8);
          Writer goOn = lbm.outputWriter(UTF_8)) {
        for (String line; (line = said.readLine()) != null; ) {
          List<String> words = Splitter.on(' ').splitToList(line);
          if (words.get(0).equals("copy")) {
            standIns.copy(words.get(1), Integer.parseInt(words.get(2)), words.get(3), words.get(4));
          } else {
            Map<String, Double> after = metrics(cluster);
            System.out.println(
                Units.format("%,d read blocks, %s; %s", readBlocks, line, costs(before, after)));
            before = after;
            goOn.append('\n').flush();
          }
        }
      }
      Verify.verify(lbm.waitFor() == 0, "hdfs-lbm failed");
    } finally {
      FileUtil.fullyDelete(folder.toFile());
    }
  }

  /**
   * A tenth of the files are alone in their folders, so no listing helps with them. The nth is read
   * 1/n as often as the first, and at least once. The second log adds 2% new files.
   */
  private static List<Path> writeFiles(int count, StandInDataNodes standIns, Path folder)
      throws IOException {
    Random random = new Random(1);
    List<Integer> ranks =
        IntStream.rangeClosed(1, count).boxed().collect(Collectors.toCollection(ArrayList::new));
    Collections.shuffle(ranks, random);
    List<String> reads = new ArrayList<>();
    AuditLines later = new AuditLines().at(7000);
    for (int i = 0; i < count + count / 50; i++) {
      String path =
          i < count / 10 ? "/alone/" + i + "/f" : "/table/" + i / FILES_PER_FOLDER + "/f" + i;
      standIns.write(path);
      if (i < count) {
        reads.addAll(Collections.nCopies(Math.max(1, count / 10 / ranks.get(i)), path));
      } else {
        later.open(path);
      }
    }
    Collections.shuffle(reads, random);
    AuditLines first = new AuditLines();
    IntStream.range(0, reads.size())
        .forEach(i -> first.at(7000.0 * i / reads.size()).open(reads.get(i)));
    return List.of(
        first.writeTo(folder.resolve("first.log")), later.writeTo(folder.resolve("later.log")));
  }

  private static Map<String, Double> metrics(MiniDFSCluster cluster) {
    MetricsCollectorImpl collector = new MetricsCollectorImpl();
    for (String source :
        List.of("FSNamesystem", "RpcDetailedActivityForPort" + cluster.getNameNodePort())) {
      DefaultMetricsSystem.instance().getSource(source).getMetrics(collector, true);
    }
    Map<String, Double> values = new HashMap<>();
    collector
        .getRecords()
        .forEach(
            record ->
                record
                    .metrics()
                    .forEach(
                        metric ->
                            values.put(
                                record.name().startsWith("rpc")
                                    ? "rpc" + metric.name()
                                    : metric.name(),
                                metric.value().doubleValue())));
    return values;
  }

  /** A mean covers the time since it was last asked for. */
  private static String costs(Map<String, Double> before, Map<String, Double> after) {
    ToDoubleFunction<String> calls =
        pattern ->
            after.keySet().stream()
                .filter(name -> name.matches(pattern + "NumOps"))
                .mapToDouble(name -> after.get(name) - before.getOrDefault(name, 0.0))
                .sum();
    ToDoubleFunction<String> seconds =
        lock -> calls.applyAsDouble(lock) * after.get(lock + "AvgTime") / 1e9;
    return Units.format(
        "%,.0f RPCs, of which %,.0f look-ups; read lock %.2f s, write lock %.2f s",
        calls.applyAsDouble("rpc(?!SendHeartbeat|\\w*Exception).*"),
        calls.applyAsDouble("rpc(GetLocatedFileInfo|GetListing|GetFileInfo)"),
        seconds.applyAsDouble("FSNReadLockOverallNanos"),
        seconds.applyAsDouble("FSNWriteLockOverallNanos"));
  }

  private static void rounds(String uri, List<String> logs) throws IOException {
    Settings settings = Settings.defaults();
    AtomicReference<Duration> skipped = new AtomicReference<>(Duration.ZERO);
    InstantSource time = () -> Instant.now().plus(skipped.get());
    RunContext context =
        RunContext.of(settings, time.withZone(ZoneOffset.UTC), Progress.NONE, new Stop());
    Configuration conf = new HdfsConfiguration();
    FileSystem.setDefaultUri(conf, uri);
    ReadHistory history = ReadHistory.ofWindow(settings);
    try (NameNodeClient nameNode = NameNodeClient.connect(conf, settings)) {
      Interceptor noDataNode =
          (method, call) ->
              switch (method) {
                case "openCopier" -> copierThatTells();
                case "silentAmong" -> List.of();
                case "balancingBandwidth" -> OptionalLong.empty();
                default -> call.proceed();
              };
      RoundRunner runner =
          Rounds.of(
                  ManagedCluster.of(
                      noDataNode.around(Nameservice.class, new HdfsNameservice(nameNode)),
                      new StateFolder(nameNode.fs()),
                      context),
                  new NameNodeLayouts(nameNode, HottestFiles.mostBlocksInThisHeap(), context),
                  CounterSource.NONE)
              .runner();
      for (String log : logs) {
        long start = System.nanoTime();
        new AuditLogs(new LogFinder(conf).find(List.of(log)), LogClock.from(settings))
            .read(history, Progress.NONE);
        RoundResult round = runner.run(history::lastWindow);
        Verify.verify(
            round.outcomes().failure().isEmpty()
                && !round.outcomes().done().isEmpty()
                && round.profile().isPresent()
                && round.proposal().workload().readsLeftOut() == 0,
            "%s: %s",
            round.proposal().reason(),
            round.outcomes());
        double seconds = (double) (System.nanoTime() - start) / 1e9;
        System.gc();
        System.out.println(
            Units.format(
                "round %d: %.0f s, %d moves done, %s of heap in use afterwards",
                round.outcomes().round().orElseThrow(),
                seconds,
                round.outcomes().done().size(),
                Units.bytes(ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed())));
        Verify.verify(System.in.read() == '\n');
        skipped.set(Duration.ofHours(1).minusSeconds((long) seconds));
      }
    }
  }

  private static BlockCopier copierThatTells() {
    return new BlockCopier() {
      @Override
      public Optional<Copy> start(Move move, Nodes nodes) {
        System.out.println(
            String.join(
                " ",
                "copy",
                move.departure().file().path(),
                Integer.toString(move.block().index()),
                move.source().id(),
                move.target().id()));
        return Optional.of(() -> Optional.of(new Result(Ending.COPIED, "")));
      }

      @Override
      public void close() {}
    };
  }
}
