package io.hdfslbm.daemon;

import static io.hdfslbm.testing.LiveCluster.path;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.base.Throwables;
import com.google.common.collect.Iterables;
import com.google.common.math.Quantiles;
import com.google.common.util.concurrent.Futures;
import io.hdfslbm.Units;
import io.hdfslbm.cluster.EcPolicy;
import io.hdfslbm.config.Settings;
import io.hdfslbm.demo.StripeState;
import io.hdfslbm.hdfs.NodeReport;
import io.hdfslbm.journal.Journal;
import io.hdfslbm.journal.RoundRecord;
import io.hdfslbm.journal.Verdict;
import io.hdfslbm.policy.LbmBlockPlacementPolicy;
import io.hdfslbm.state.PauseNotice;
import io.hdfslbm.state.StateStore;
import io.hdfslbm.testing.Clusters;
import io.hdfslbm.testing.LiveCluster;
import io.hdfslbm.testing.OpenFile;
import io.hdfslbm.testing.OwnTrace;
import io.hdfslbm.testing.Readers;
import io.hdfslbm.testing.RunningDaemon;
import io.hdfslbm.testing.Writes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.lang3.reflect.MethodUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.hdfs.DFSConfigKeys;
import org.apache.hadoop.hdfs.client.HdfsClientConfigKeys;
import org.apache.hadoop.hdfs.protocol.HdfsConstants.SafeModeAction;
import org.apache.hadoop.hdfs.server.namenode.FSNamesystem;

/**
 * Runs a real daemon process, with quick rounds and the plugin, under seeded faults, for
 * scripts/soak. It fails if a read fails through its moves, a stripe is harmed, or the daemon's
 * threads, sockets or heap grow.
 */
public final class Soak {
  private static final EcPolicy POLICY = Clusters.policy("RS-3-2-16k");
  private static final long GROUP_BYTES = (long) POLICY.dataUnits() * POLICY.cellBytes();
  private static final long BYTES = 16 * GROUP_BYTES;

  /** The sets that the Balancer does not touch give the daemon most of its moves. */
  private static final long LARGE_BYTES = 3 * BYTES;

  private static final int FILES_PER_SET = 48;

  /** Small enough that one set of files gives the Balancer work. */
  private static final long CAPACITY = 128 * Units.MIB;

  private static final int WRITERS = 8;
  private static final int FAULTS_PER_SET = 4;

  /** The daemon has this long to itself after each fault. */
  private static final Duration STEP = Duration.ofSeconds(20);

  private static final Duration REFRESH = Duration.ofMillis(300);

  /** Their streams stay open from the first round to the last, on a client that refreshes. */
  private static final List<String> LASTING =
      IntStream.range(0, 6).mapToObj(i -> "/lasting/" + i).toList();

  private static final int FAULTS_PER_SAMPLE = 5;

  /** With fewer there are too few samples to tell whether anything grows. */
  private static final int LEAST_FAULTS = 20;

  private enum Fault {
    NONE,
    DATANODE_RESTART,
    ROLLING_RESTART,
    NAMENODE_RESTART,
    SAFE_MODE,
    BALANCER,
    PAUSE,
    DECOMMISSIONING,
    LOCK_TAKEN,
    LOG_ROTATED
  }

  private record Sample(double threads, double sockets, double heapMib, double moves) {}

  private final LiveCluster cluster;
  private final RunningDaemon daemon;
  private final Random random;
  private final Map<Fault, Integer> faults = new EnumMap<>(Fault.class);
  private final List<Sample> samples = new ArrayList<>();

  /** Whether the open streams have met a fault that can cost them a node. They can afford one. */
  private boolean spareIsSpent;

  private int halts;

  private final List<Fault> faultsOfStreams = new CopyOnWriteArrayList<>();
  private final AtomicInteger excusedReads = new AtomicInteger();

  private Soak(LiveCluster cluster, RunningDaemon daemon, Random random) {
    this.cluster = cluster;
    this.daemon = daemon;
    this.random = random;
  }

  /** Takes the number of moves, the seed, and a folder for the daemon's log. */
  public static void main(String[] args) throws Exception {
    int exit = 1;
    try (LiveCluster cluster =
        new LiveCluster(
            OwnTrace.withPlugin(
                LiveCluster.forBalancer(LiveCluster.withSmallBlocks(POLICY.cellBytes()))),
            9,
            3)) {
      cluster.addPolicy(POLICY);
      Path logs = cluster.embedded().startAuditLog().getParent();
      try (RunningDaemon daemon =
          RunningDaemon.asProcess(
              Path.of(args[2]),
              "-Xmx256m",
              "-fs",
              cluster.hadoop().getURI(),
              "--audit-log",
              logs + "/hdfs-audit*",
              "--window",
              "2m",
              "--slot",
              "2s",
              "--poll-interval",
              "1s",
              // It trusts every gain, so the rules alone hold it back.
              "--algorithm",
              "lbm",
              "--max-moves",
              2000,
              "--moves-per-source",
              16,
              "--moves-per-target",
              4,
              "--max-unconfirmed",
              16,
              "-Ddfs.heartbeat.interval=200ms",
              "-Ddfs.blocksize=1m",
              "-D" + NodeReport.RESERVE_KEY + "=0",
              // With a minute or less there would be no quick rounds.
              "--interval",
              "65s",
              "--move-timeout",
              "20s",
              "--journal-rounds",
              20)) {
        exit =
            new Soak(cluster, daemon, new Random(Long.parseLong(args[1])))
                    .run(Integer.parseInt(args[0]))
                ? 0
                : 1;
      }
    } catch (Exception | AssertionError e) {
      System.err.println(Throwables.getStackTraceAsString(e));
    }
    System.exit(exit);
  }

  private boolean run(int moves) throws Exception {
    cluster.run("pause").assertOk();
    for (String file : LASTING) {
      cluster.write(file, POLICY, BYTES);
    }
    Configuration conf = new Configuration(cluster.fs().getConf());
    conf.setLong(
        HdfsClientConfigKeys.DFS_CLIENT_REFRESH_READ_BLOCK_LOCATIONS_MS_KEY, REFRESH.toMillis());
    conf.set(HdfsClientConfigKeys.DFS_CLIENT_CONTEXT, "refreshing");
    long reads;
    try (FileSystem fs = FileSystem.newInstance(cluster.hadoop().getURI(), conf);
        Readers lasting = new Readers(fs, LASTING, BYTES, this::isNotOurDoing)) {
      reads = runSets(moves, lasting) + lasting.reads();
    }
    return report(reads);
  }

  /** Returns the number of reads. */
  private long runSets(int moves, Readers lasting) throws Exception {
    long reads = 0;
    for (int set = 0, done = 0;
        done < LEAST_FAULTS || daemon.metric("moves_done_total") < moves;
        set++) {
      String folder = "/set" + set;
      List<String> files = new ArrayList<>();
      // Stock HDFS may be mending the new files, which the verifier would take for our doing.
      pause();
      // After the Balancer, files of many groups must stay in place, and those of one must not.
      boolean ofOneGroup = set % 4 == 1;
      long bytes = ofOneGroup ? GROUP_BYTES : set % 2 == 0 ? LARGE_BYTES : BYTES;
      for (int i = 0; i < FILES_PER_SET; i++) {
        files.add(folder + (ofOneGroup ? "/one-group/" : "/") + i);
      }
      write(files, bytes);
      if (ofOneGroup) {
        cluster.write(folder + "/work-for-the-balancer", POLICY, FILES_PER_SET * BYTES / 2);
      }
      // Hadoop's own movers can fail a renamed file's stream too, so the two take turns.
      RenamingJobs jobs = set % 2 == 0 ? new RenamingJobs(cluster, folder, POLICY, bytes) : null;
      files.addAll(jobs == null ? List.of() : jobs.begin());
      cluster.embedded().awaitQuiet();
      List<String> all = Stream.concat(files.stream(), LASTING.stream()).toList();
      StripeState before = cluster.stripes(all);
      try (Readers readers = new Readers(cluster.fs(), files, bytes, this::isNotOurDoing)) {
        spareIsSpent = false;
        faultsOfStreams.clear();
        readers.awaitReads(10);
        for (int i = 0; i < FAULTS_PER_SET; i++, done++) {
          inject(nextFault(jobs != null, i), files, readers, lasting);
          letItWork(readers);
          if ((done + 1) % FAULTS_PER_SAMPLE == 0) {
            samples.add(sample());
            System.out.println(
                Units.format(
                    "after %d faults and %.0f moves: %s",
                    done + 1, daemon.metric("moves_done_total"), samples.get(samples.size() - 1)));
          }
        }
        pause();
        reads += readers.reads();
      }
      cluster.awaitUnharmed(before, all);
      if (jobs != null) {
        jobs.end();
      }
      cluster.fs().delete(path(folder), true);
      // Streams that lay idle for good would meet the Balancer after our moves.
      lasting.wakeIdleStreams();
      lasting.awaitReads(1);
    }
    return reads;
  }

  /**
   * The Balancer comes first in its set, since no rule can provide for the moves that it makes
   * after ours.
   */
  private Fault nextFault(boolean besideRenames, int number) {
    List<Fault> choice =
        Arrays.stream(Fault.values())
            .filter(
                fault ->
                    fault != Fault.BALANCER && !(besideRenames && fault == Fault.DECOMMISSIONING))
            .toList();
    return !besideRenames && number == 0
        ? Fault.BALANCER
        : choice.get(random.nextInt(choice.size()));
  }

  /** A writer mostly waits for the end of a block, so several write at once. */
  private void write(List<String> files, long bytes) throws IOException {
    Writes.withoutRebuilds(
        cluster.hadoop(),
        files.get(0),
        () -> {
          ExecutorService writers = Executors.newFixedThreadPool(WRITERS);
          List<Future<?>> writes = new ArrayList<>();
          for (String file : files) {
            Random own = new Random(random.nextLong());
            writes.add(
                writers.submit(
                    () -> {
                      cluster
                          .embedded()
                          .writeFromFirstHost(
                              file, POLICY.name(), LiveCluster.content(file, bytes), own);
                      return null;
                    }));
          }
          writers.shutdown();
          writes.forEach(Futures::getUnchecked);
        });
  }

  private void letItWork(Readers readers) throws Exception {
    resume(readers);
    Instant end = Instant.now().plus(STEP);
    daemon.await("it has had its time", () -> Instant.now().isAfter(end));
    readers.awaitReads(1);
  }

  private void pause() throws Exception {
    cluster.run("pause").assertOk();
    daemon.awaitRole("paused");
  }

  /**
   * After a halt it does what the admin is told to, and has the streams opened again. That is no
   * remedy unless one of them decodes a block that the round moved, so any other halt fails the
   * soak.
   */
  private void resume(Readers readers) throws Exception {
    Optional<String> halt = cluster.state().pauseNotice().flatMap(PauseNotice::fault);
    if (halt.isPresent()) {
      halts++;
      List<RoundRecord> hurt =
          journal().stream().filter(round -> round.verdict() == Verdict.HURT).toList();
      assertThat(hurt).as(halt.get()).isNotEmpty();
      assertThat(Iterables.getLast(hurt).outcomes().done())
          .as(halt.get())
          .anyMatch(move -> readers.hasTakenForDead(move.path(), move.from()));
      readers.renewStreams();
    }
    cluster.run("resume").assertOk();
  }

  private List<RoundRecord> journal() throws IOException {
    return new Journal(cluster.state(), Clusters.context(Settings.defaults())).recent();
  }

  private boolean report(long reads) throws Exception {
    System.out.println(
        "faults: "
            + faults
            + "; reads: "
            + reads
            + "; of those, failed by the faults: "
            + excusedReads
            + "; halts after a verdict: "
            + halts);
    for (String name :
        List.of("rounds", "moves_done", "moves_skipped", "moves_failed", "moves_unconfirmed")) {
      System.out.println(Units.format("%s: %.0f", name, daemon.metric(name + "_total")));
    }
    List<RoundRecord> journal = journal();
    long committed = movesUnder("/committed/", journal);
    long afterBalancer = movesUnder("/one-group/", journal);
    System.out.println(
        Units.format(
            "quick rounds: %d; moves of committed and flushed files: %d; of files of one group after the Balancer: %d",
            journal.stream().filter(round -> round.intent().quick()).count(),
            committed,
            afterBalancer));
    List<Boolean> flat =
        List.of(
            isFlat("threads", Sample::threads, 4),
            isFlat("sockets", Sample::sockets, 4),
            // The daemon remembers each move for a week.
            isFlat(
                "heap MiB, less 1 KiB a move", sample -> sample.heapMib - sample.moves / 1024, 3));
    return !flat.contains(false) && committed > 0 && afterBalancer > 0;
  }

  private static long movesUnder(String folder, List<RoundRecord> journal) {
    return journal.stream()
        .flatMap(round -> round.outcomes().done().stream())
        .filter(move -> move.path().contains(folder))
        .count();
  }

  /**
   * A read is excused only if its stream misses more of one group than it can decode, even without
   * the nodes that the daemon took a block of the file from while the stream was open.
   */
  private boolean isNotOurDoing(OpenFile.Failure failure) {
    Set<String> ours;
    try {
      ours =
          journal().stream()
              .filter(round -> round.end() == null || round.end().time().isAfter(failure.opened))
              .flatMap(round -> round.outcomes().all().stream())
              .filter(result -> result.mayHaveCopied() && result.move().path().equals(failure.path))
              .map(result -> result.move().from())
              .collect(Collectors.toSet());
    } catch (IOException e) {
      return false;
    }
    long missed =
        failure.deadHolders.asMap().values().stream()
            .mapToLong(dead -> dead.stream().filter(node -> !ours.contains(node)).count())
            .max()
            .orElse(0);
    System.out.println(
        Units.format(
            "a stream of %s failed after %s: without the daemon it would miss %d blocks of a group",
            failure.path, faultsOfStreams, missed));
    excusedReads.incrementAndGet();
    return missed > POLICY.parityUnits();
  }

  @SuppressWarnings("deprecation") // Hadoop 3.3 has no other way into safe mode.
  private void inject(Fault fault, List<String> files, Readers readers, Readers lasting)
      throws Exception {
    faults.merge(fault, 1, Integer::sum);
    String node = cluster.hadoop().getDataNodes().get(random.nextInt(9)).getDatanodeUuid();
    if (fault == Fault.DATANODE_RESTART
        || fault == Fault.NAMENODE_RESTART
        || fault == Fault.DECOMMISSIONING) {
      if (spareIsSpent) {
        readers.renewStreams();
        faultsOfStreams.clear();
      }
      spareIsSpent = true;
    }
    faultsOfStreams.add(fault);
    switch (fault) {
      case NONE -> {}
      case DATANODE_RESTART -> cluster.restart(List.of(cluster.stop(node)));
      case ROLLING_RESTART -> restartEachInTurn(files, readers);
      case NAMENODE_RESTART ->
          readers.duringOutage(
              () -> {
                lasting.duringOutage(
                    () -> {
                      awaitRefresh();
                      return cluster.restartNameNode();
                    });
                return null;
              });
      case SAFE_MODE -> {
        cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_ENTER);
        Thread.sleep(STEP.dividedBy(4).toMillis());
        cluster.fs().setSafeMode(SafeModeAction.SAFEMODE_LEAVE);
      }
      case BALANCER -> {
        cluster.setCapacity(CAPACITY);
        Configuration conf = new Configuration(cluster.fs().getConf());
        conf.set(
            DFSConfigKeys.DFS_BLOCK_REPLICATOR_CLASSNAME_KEY,
            LbmBlockPlacementPolicy.class.getName());
        cluster.balance(conf, "-threshold", "1", "-idleiterations", "1");
        cluster.setCapacity(-1);
      }
      case PAUSE -> pause();
      case DECOMMISSIONING -> {
        cluster.descriptor(node).startDecommission();
        letItWork(readers);
        recommission(node);
        cluster.hadoop().triggerBlockReports();
      }
      case LOCK_TAKEN -> {
        resume(readers);
        takeTheLockForAWhile();
      }
      case LOG_ROTATED -> cluster.embedded().startAuditLog();
    }
  }

  /**
   * No stream outlives that unless it is refreshed, so the others are opened anew for each node.
   */
  private void restartEachInTurn(List<String> files, Readers readers) throws Exception {
    // Opening the streams of all files nine times would take minutes.
    readers.switchTo(files.subList(0, 4));
    for (String node :
        cluster.hadoop().getDataNodes().stream().map(each -> each.getDatanodeUuid()).toList()) {
      readers.renewStreams();
      awaitRefresh();
      cluster.restart(List.of(cluster.stop(node)));
    }
    readers.switchTo(files);
    spareIsSpent = true;
  }

  /**
   * The NameNode keeps a second copy of a block that is on a decommissioning node. This has it drop
   * those, as its DatanodeAdminManager does when a node returns to service.
   */
  private void recommission(String node) throws ReflectiveOperationException {
    FSNamesystem names = cluster.hadoop().getNamesystem();
    names.writeLock();
    try {
      cluster.descriptor(node).stopDecommission();
      MethodUtils.invokeMethod(
          names.getBlockManager(),
          true,
          "processExtraRedundancyBlocksOnInService",
          cluster.descriptor(node));
    } finally {
      names.writeUnlock();
    }
  }

  private static void awaitRefresh() throws InterruptedException {
    Thread.sleep(REFRESH.multipliedBy(3).toMillis());
  }

  private void takeTheLockForAWhile() throws Exception {
    daemon.awaitRole("active");
    cluster.fs().recoverLease(path("/system/lbm/lock"));
    try (StateStore.Lease lock = cluster.state().lock()) {
      daemon.awaitRole("standby");
      lock.checkHeld();
    }
  }

  private Sample sample() throws Exception {
    Path jcmd = Path.of(System.getProperty("java.home"), "bin", "jcmd");
    Process histogram =
        new ProcessBuilder(jcmd.toString(), Long.toString(daemon.pid()), "GC.class_histogram")
            .start();
    String classes = new String(histogram.getInputStream().readAllBytes(), UTF_8).strip();
    double liveBytes = Double.parseDouble(classes.substring(classes.lastIndexOf(' ')));
    // The threads that read the DataNodes' counters outlive each sweep by a second.
    double threads = threadCount();
    Thread.sleep(2000);
    threads = Math.min(threads, threadCount());
    try (Stream<Path> descriptors =
        Files.list(Path.of("/proc", Long.toString(daemon.pid()), "fd"))) {
      return new Sample(
          threads,
          (double) descriptors.filter(Soak::isSocket).count(),
          Math.round(10 * liveBytes / Units.MIB) / 10.0,
          daemon.metric("moves_done_total"));
    }
  }

  private double threadCount() throws Exception {
    return new ObjectMapper()
        .readTree(daemon.request("GET", "/jmx?qry=java.lang:type=Threading").body())
        .at("/beans/0/ThreadCount")
        .asDouble();
  }

  private static boolean isSocket(Path descriptor) {
    try {
      return Files.readSymbolicLink(descriptor).toString().startsWith("socket:");
    } catch (IOException justClosed) {
      return false;
    }
  }

  /** The first quarter is left to class loading and caches. */
  private boolean isFlat(String name, ToDoubleFunction<Sample> figure, double mostGrowth) {
    int quarter = samples.size() / 4;
    double early =
        Quantiles.median()
            .compute(samples.subList(quarter, 2 * quarter).stream().mapToDouble(figure).toArray());
    double late =
        Quantiles.median()
            .compute(
                samples.subList(samples.size() - quarter, samples.size()).stream()
                    .mapToDouble(figure)
                    .toArray());
    boolean flat = late - early <= mostGrowth;
    System.out.println(
        Units.format(
            "%s: median %.1f in the second quarter, %.1f in the last: %s",
            name, early, late, flat ? "flat" : "GROWING"));
    return flat;
  }
}
