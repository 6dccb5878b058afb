package io.hdfslbm.datanode;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.util.concurrent.Uninterruptibles;
import io.hdfslbm.testing.Await;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import javax.management.ObjectName;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.FileIoProvider;
import org.apache.log4j.AppenderSkeleton;
import org.apache.log4j.Level;
import org.apache.log4j.Logger;
import org.apache.log4j.spi.LoggingEvent;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.mockito.Mockito;

/** The plugin under each way of setting up the DataNode's log. */
class TraceTapTest {
  private static final String READ =
      "src: a, dest: b, bytes: 1, op: HDFS_READ, cliID: c, offset: 0, srvID: dn, blockid: BP:blk_1_1, duration(ns): 1";
  private static final String WRITE = READ.replace("READ", "WRITE");

  private final Logger trace = Logger.getLogger(TraceTap.LOGGER);
  private final Logger parent = Logger.getLogger("org.apache.hadoop.hdfs.server.datanode");
  private final Logger own = Logger.getLogger(LbmDataNodePlugin.class);
  private final Lines mainLog = new Lines();
  private final Lines traceLog = new Lines();
  private final FakePlugin plugin = new FakePlugin("dn");

  private static class Lines extends AppenderSkeleton {
    final List<String> all = new CopyOnWriteArrayList<>();

    @Override
    protected void append(LoggingEvent event) {
      all.add(event.getRenderedMessage());
    }

    @Override
    public void close() {}

    @Override
    public boolean requiresLayout() {
      return false;
    }
  }

  @BeforeEach
  void logAtInfo() {
    for (Logger each : List.of(parent, own)) {
      each.setLevel(Level.INFO);
      each.setAdditivity(false);
      each.addAppender(mainLog);
    }
  }

  @AfterEach
  void reset() {
    TraceTap.remove(plugin.counter);
    trace.getLoggerRepository().setThreshold(Level.ALL);
    for (Logger each : List.of(trace, parent, own)) {
      each.removeAllAppenders();
      each.setLevel(null);
      each.setAdditivity(true);
    }
  }

  @ParameterizedTest
  @CsvSource({
    ",true",
    "INFO,true",
    "INFO,false",
    "WARN,true",
    "OFF,false",
    "DEBUG,true",
    "DEBUG,false"
  })
  void everyLogGetsTheLinesThatItGotBefore(String level, boolean additive) {
    trace.setLevel(level == null ? null : Level.toLevel(level));
    trace.setAdditivity(additive);
    trace.addAppender(traceLog);
    List<List<String>> stock = linesOf(this::readAndWrite);

    List<List<String>> tapped =
        linesOf(
            () -> {
              TraceTap.add(plugin.counter);
              readAndWrite();
              TraceTap.remove(plugin.counter);
            });

    assertThat(tapped).isEqualTo(stock);
    assertThat(linesOf(this::readAndWrite)).isEqualTo(stock);
    assertThat(counted()).isOne();
  }

  @Test
  void aLevelThatIsSetLaterHolds() {
    TraceTap.add(plugin.counter);

    for (Level level : List.of(Level.DEBUG, Level.WARN)) {
      trace.setLevel(level);
      TraceTap.keepHooked();
      readAndWrite();
    }
    TraceTap.remove(plugin.counter);

    assertThat(mainLog.all).containsExactly(READ, WRITE);
    assertThat(counted()).isEqualTo(2);
    assertThat(trace.getLevel()).isEqualTo(Level.WARN);
  }

  @Test
  void aConfigurationThatIsLoadedLaterHolds() {
    Lines replaced = new Lines();
    trace.addAppender(replaced);
    TraceTap.add(plugin.counter);

    trace.setLevel(Level.INFO);
    trace.removeAllAppenders();
    trace.addAppender(traceLog);
    TraceTap.keepHooked();
    readAndWrite();
    TraceTap.remove(plugin.counter);

    assertThat(traceLog.all).containsExactly(WRITE);
    assertThat(replaced.all).isEmpty();
    assertThat(counted()).isOne();
  }

  @Test
  void aStalledLogHoldsUpNoRead() throws Exception {
    CountDownLatch stalled = new CountDownLatch(1);
    CountDownLatch over = new CountDownLatch(1);
    trace.addAppender(
        new Lines() {
          @Override
          protected void append(LoggingEvent event) {
            stalled.countDown();
            Uninterruptibles.awaitUninterruptibly(over);
          }
        });
    TraceTap.add(plugin.counter);
    new Thread(() -> trace.info(WRITE)).start();
    stalled.await();

    try {
      CompletableFuture.runAsync(() -> IntStream.range(0, 10_000).forEach(i -> readAndWrite()))
          .get(30, TimeUnit.SECONDS);
    } finally {
      over.countDown();
    }

    assertThat(counted()).isEqualTo(10_000);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void ifItCannotHookInItSaysSoOnceAndLeavesNoBean(boolean later) throws Exception {
    DataNode node = Mockito.mock(DataNode.class);
    Mockito.when(node.getFileIoProvider()).thenReturn(new FileIoProvider(null, node));
    ObjectName beans = new ObjectName(ReadsBean.PREFIX + "*");
    trace.getLoggerRepository().setThreshold(later ? Level.ALL : Level.INFO);

    try (LbmDataNodePlugin real = new LbmDataNodePlugin()) {
      real.start(node);
      assertThat(ManagementFactory.getPlatformMBeanServer().queryNames(beans, null))
          .hasSize(later ? 1 : 0);
      trace.getLoggerRepository().setThreshold(Level.INFO);
      Await.until("it says so", () -> !mainLog.all.isEmpty());

      assertThat(ManagementFactory.getPlatformMBeanServer().queryNames(beans, null)).isEmpty();
      assertThat(trace.getLevel()).isNull();
      assertThat(trace.getAdditivity()).isTrue();
    }
    assertThat(mainLog.all)
        .singleElement()
        .asString()
        .contains("counts no reads", "log4j.threshold");
  }

  private void readAndWrite() {
    trace.debug(READ);
    trace.info(WRITE);
  }

  private List<List<String>> linesOf(Runnable work) {
    mainLog.all.clear();
    traceLog.all.clear();
    work.run();
    return List.of(List.copyOf(mainLog.all), List.copyOf(traceLog.all));
  }

  private long counted() {
    plugin.pass(1);
    return plugin.counter.disks().stream().mapToLong(disk -> disk.reads).sum();
  }
}
