package io.hdfslbm.datanode;

import java.lang.management.ManagementFactory;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;
import javax.management.ObjectName;
import org.apache.hadoop.classification.InterfaceAudience;
import org.apache.hadoop.hdfs.protocol.ExtendedBlock;
import org.apache.hadoop.hdfs.server.datanode.DataNode;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsDatasetSpi;
import org.apache.hadoop.hdfs.server.datanode.fsdataset.FsVolumeSpi;
import org.apache.hadoop.util.Daemon;
import org.apache.hadoop.util.ServicePlugin;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * For {@code dfs.datanode.plugins}. It counts the reads of each block and each disk, and serves the
 * counts on the DataNode's JMX page. After any fault it says so once, and stays idle.
 */
@InterfaceAudience.Public
public final class LbmDataNodePlugin implements ServicePlugin {
  private static final Logger LOG = LoggerFactory.getLogger(LbmDataNodePlugin.class);
  private static final long PERIOD_MILLIS = 100;

  private @Nullable ScheduledExecutorService worker;
  private @Nullable ReadCounter listening;

  private @Nullable ObjectName bean;

  /** Hadoop calls this by reflection. */
  public LbmDataNodePlugin() {}

  @Override
  @SuppressWarnings("FutureReturnValueIgnored")
  public synchronized void start(Object service) {
    try {
      DataNode node = (DataNode) service;
      long start = System.nanoTime();
      ReadCounter counter =
          new ReadCounter(
              () -> TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start),
              read -> volumeOf(node, read));
      TraceTap.add(counter);
      listening = counter;
      DiskTap.install(node, counter);
      ObjectName name = new ObjectName(ReadsBean.PREFIX + node.getXferPort());
      ManagementFactory.getPlatformMBeanServer().registerMBean(new ReadsBean(counter), name);
      bean = name;
      worker = Executors.newSingleThreadScheduledExecutor(LbmDataNodePlugin::newThread);
      worker.scheduleWithFixedDelay(
          () -> count(node, counter), 0, PERIOD_MILLIS, TimeUnit.MILLISECONDS);
    } catch (JMException | ReflectiveOperationException | RuntimeException | LinkageError e) {
      giveUp(e);
    }
  }

  @Override
  public synchronized void stop() {
    if (worker != null) {
      worker.shutdown();
      worker = null;
    }
    if (listening != null) {
      TraceTap.remove(listening);
      listening = null;
    }

    if (bean != null) {
      try {
        ManagementFactory.getPlatformMBeanServer().unregisterMBean(bean);
      } catch (JMException e) {
        LOG.debug("{} was gone already", bean, e);
      }
      bean = null;
    }
  }

  @Override
  public void close() {
    stop();
  }

  @Override
  public String toString() {
    return getClass().getName();
  }

  private void count(DataNode node, ReadCounter counter) {
    try {
      TraceTap.keepHooked();
      // A new DataNode has no id until a NameNode has answered it.
      counter.listenFor(node.getDatanodeUuid());
      counter.countWaiting();
    } catch (RuntimeException | Error e) {
      giveUp(e);
    }
  }

  /** The bean goes too, since counts that stand still would pass for an idle DataNode. */
  private void giveUp(Throwable cause) {
    stop();
    LOG.warn("hdfs-lbm counts no reads on this DataNode until it restarts: {}", cause.toString());
  }

  private static String volumeOf(DataNode node, TracedRead read) {
    FsDatasetSpi<?> dataset = node.getFSDataset();
    FsVolumeSpi volume =
        dataset == null
            ? null
            : dataset.getVolume(new ExtendedBlock(read.pool, read.block, 0, read.generationStamp));
    return volume == null ? Tally.UNKNOWN : volume.getStorageID();
  }

  private static Thread newThread(Runnable work) {
    Thread thread = new Daemon(work);
    thread.setName("hdfs-lbm-read-counter");
    return thread;
  }
}
